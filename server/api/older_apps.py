"""An app that has not updated hands in its work, and receives nothing that it would misread."""

from flask import g, request

from server.store.errors import Unavailable
from survey_forms.domain.outcomes import REASONS_OF_FORMAT_3
from survey_forms.i18n import _
from survey_forms.types.survey import SurveyDocument
from survey_forms.types.sync import SurveyView

# Of an app from before apps named their format.
_UNNAMED_FORMAT = 2


def _is_too_new(view: SurveyView) -> bool:
    """A caller that names no format, and has never reported an app's version, is a program and gets everything."""
    readable = request.args.get("format", _UNNAMED_FORMAT if g.device.version else None, int)
    if readable is None:
        return False
    reasons = view["result"]["outcome"]["reasons"] if view["result"] and "outcome" in view["result"] else []
    needed = 3 if any(each["code"] in REASONS_OF_FORMAT_3 for each in reasons) else 1
    return max(needed, view["survey"]["format"]) > readable


def readable(view: SurveyView) -> SurveyView:
    """Refused as a server's fault, since after that every app shows the message and goes on sending."""
    if _is_too_new(view):
        message = _("Update the app to receive the latest surveys and results. Your work is still sent.")
        raise Unavailable(message, "update_needed")
    return view


def receipt(view: SurveyView, revision_id: str, status: str, sent: SurveyDocument) -> SurveyView:
    """The answer to a revision. An app that could not read the head goes on from its own."""
    if not _is_too_new(view):
        return view
    own: SurveyView = {**view, "head": revision_id, "status": status, "survey": sent}
    return {**own, "result": None, "standing": None, "conflicts": []}
