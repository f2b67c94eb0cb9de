"""Comments pinned to a place in the survey, or general, and their replies."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from flask import abort, redirect, request
from werkzeug import Response

from server.review.pages import attempt, go_back
from server.review.survey.requested_survey import OpenedSurvey, open_survey
from server.review.survey.targets import LONGEST_ADDRESS, parse_address
from server.store.surveys import comments_of
from server.store.tables import Comment
from server.web.context import current_account, db
from server.workflow.decisions import add_comment, set_resolved
from survey_forms.i18n import _


@dataclass
class Thread:
    question: Comment
    replies: list[Comment] = field(default_factory=list)


def threads_of(survey: OpenedSurvey, within: Sequence[str] = ()) -> list[Thread]:
    """Those pinned at or below an address; the open ones first."""
    comments = comments_of(db(), survey.row.id)
    threads = {comment.id: Thread(comment) for comment in comments if not comment.reply_to}
    for comment in comments:
        if comment.reply_to:
            threads[comment.reply_to].replies.append(comment)
    pinned = (thread for thread in threads.values() if (thread.question.address or [])[: len(within)] == list(within))
    return sorted(pinned, key=lambda thread: thread.question.resolved)


class Pins:
    """How many open threads there are at or below each address."""

    def __init__(self, threads: Sequence[Thread]) -> None:
        addresses = [thread.question.address or [] for thread in threads if not thread.question.resolved]
        self._counts = Counter(tuple(each[:depth]) for each in addresses for depth in range(1, len(each) + 1))

    def at(self, address: Sequence[str]) -> int:
        return self._counts[tuple(address)]


def add(survey_id: str) -> Response:
    survey, form = open_survey(survey_id), request.form
    address = [*parse_address(request.args.get("at", "")), *filter(None, [form.get("field")])]
    if len(address) > LONGEST_ADDRESS:
        abort(400)
    with attempt(_("The comment was added. It reaches the surveyor's tablet at its next sync.")) as session:
        add_comment(session, survey_id, form.get("text", ""), current_account(), address, form.get("reply_to"))
    summary = survey.url(_anchor="comments")
    # The item may have been removed while the comment was being written.
    return go_back(summary) if survey.holds(address) else redirect(summary)


def resolve(survey_id: str) -> Response:
    survey, resolved = open_survey(survey_id), request.form.get("resolved") == "yes"
    with attempt(_("The comment is marked as resolved.") if resolved else _("The comment is open again.")) as session:
        set_resolved(session, survey_id, request.form["comment"], resolved, current_account())
    return go_back(survey.url(_anchor="comments"))
