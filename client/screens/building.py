"""The sections about the block as a whole."""

from __future__ import annotations

from browser import window

from client.platform.clock import today
from client.platform.dom import actions, button, card, el, fill, notice
from client.screens.sections import section
from client.widgets.form import SurveyForm
from survey_forms.engine.addresses import get
from survey_forms.i18n import _
from survey_forms.numbers import is_number
from survey_forms.schema.scope import is_quick

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node

_GPS_PATIENCE_MS = 60_000
_PERMISSION_DENIED = 1
# A fix any coarser may be on another building.
_GOOD_FIX_M = 50
_ACCURACY = ["location", "accuracy_m"]


def facility(view: View) -> None:
    date_notice = el("div", role="status")

    def check_date(_name: str = "") -> None:
        text = ""
        if view.workspace.status["clock_wrong"]:
            text = _("The tablet's clock looks wrong. Check the date of each visit.")
        elif str(view.survey.get("surveyed_on") or "") > today():
            text = _("This date is in the future. Check the tablet's clock.")
        fill(date_notice, notice(text, "warn") if text else None)

    def position_typed(name: str) -> None:
        if name in ("latitude", "longitude") and get(view.survey, _ACCURACY) is not None:
            view.draft.set(_ACCURACY, None)
            position.refresh()
            fill(progress)

    check_date()
    progress = el("div", role="status")
    position = SurveyForm(view, ["location"], on_edit=position_typed)
    section(
        view,
        "facility",
        card(
            "",
            SurveyForm(view, ["facility"]).node,
            SurveyForm(view, [], ("block", "surveyed_on"), check_date).node,
            date_notice,
            _count_of_storeys(view),
        ),
        card(_("Use of the block"), SurveyForm(view, ["use"]).node),
        card(_("Position"), _locator(view, position, progress), progress, position.node),
        card("", SurveyForm(view, [], ("notes",)).node),
    )


def _count_of_storeys(view: View) -> Node | None:
    """One that was quick keeps its count, to be held against the list of storeys. One just begun can become quick."""

    def make_quick() -> None:
        draft = view.change()
        draft.set(["scope"], "quick")
        draft.insert(["storeys"], {"id": view.workspace.new_id()})
        view.offer_undo("")
        view.redraw()

    if view.survey.get("storey_count") is not None or is_quick(view.survey):
        return SurveyForm(view, [], ("storey_count",)).node
    return None if view.survey.get("storeys") else actions(button(_("Make it a quick survey"), make_quick))


def _locator(view: View, form: SurveyForm, progress: Node) -> Node:
    def keep(coordinates: Any, metres: int) -> None:
        view.type_at(["location", "latitude"], round(coordinates.latitude, 6))
        view.draft.set(["location", "longitude"], round(coordinates.longitude, 6))
        view.draft.set(_ACCURACY, metres)
        form.refresh()
        text = _("Found to within {metres} m.", metres=metres)
        if metres <= _GOOD_FIX_M:
            fill(progress, notice(text, "good"))
        else:
            fill(progress, notice(text + " " + _("That is poor. Try again outdoors."), "warn"))

    def found(position: Any) -> None:
        if not view.alive:
            return
        metres, held = int(position.coords.accuracy + 0.5), get(view.survey, _ACCURACY)
        if not is_number(held) and get(view.survey, ["location", "latitude"]) is not None:
            # Typed, or from the register: only a good fix is surely better.
            held = _GOOD_FIX_M
        if is_number(held) and metres > held:
            text = _("This fix is only within {metres} m, so the earlier position is kept.", metres=metres)
            fill(progress, notice(text, "warn", button(_("Use it anyway"), lambda: keep(position.coords, metres))))
        else:
            keep(position.coords, metres)

    def failed(error: Any) -> None:
        if error.code == _PERMISSION_DENIED:
            fill(progress, notice(_("The tablet does not let the app use its position. Allow it, or type it."), "warn"))
        else:
            fill(progress, notice(_("No position yet. Try outdoors, or type it."), "warn"))

    def locate() -> None:
        fill(progress, notice(_("Looking for satellites. Stay on this screen; outdoors is quickest.")))
        options = {"enableHighAccuracy": True, "timeout": _GPS_PATIENCE_MS}
        window.navigator.geolocation.getCurrentPosition(found, failed, options)

    return actions(button(_("Use my GPS position"), locate))


def plan(view: View) -> None:
    section(view, "plan", card("", SurveyForm(view, ["plan"]).node))
