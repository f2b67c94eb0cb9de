"""The round: one screen for each crack and observation of earlier visits. Its width, its photo, and on to the next."""

from __future__ import annotations

from client.navigation.routes import route_to
from client.photos.gallery import Gallery
from client.platform.dom import actions, card, el, fill, link
from client.screens import following
from client.screens.sections import reopening
from client.widgets.form import SurveyForm
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import item_name
from survey_forms.i18n import _
from survey_forms.numbers import is_positive

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View


def show(view: View) -> None:
    stops = [address for address, _item in following.round_stops(view)]
    if view.address not in stops:
        view.go(view.link("cracks"), replace=True)
        return
    at, item, is_crack = stops.index(view.address), get(view.survey, view.address), view.address[0] == "cracks"
    onward = view.link("round", *stops[at + 1]) if stops[at + 1 :] else view.link("condition", "round")
    name, verdict = item_name(view.survey, view.address), el("div", role="status", id="crack-grade")

    def update(edited: str = "") -> None:
        if edited == "width_mm":
            following.forget_measurement(view)
        fill(verdict, *following.verdict(view, get(view.survey, view.address)) if is_crack else [])

    def photographed() -> None:
        now = get(view.survey, view.address)
        view.finish_typing()
        if now.get("state") == "not_accessible" and not is_crack:
            following.set_state(view, "open")
        # A question about the width must not be passed over.
        if not is_crack or (is_positive(now.get("width_mm")) and not width.check()):
            view.go(onward)

    width = SurveyForm(view, view.address, ("width_mm",), update)
    state = following.ask_state(view)
    needs_words = "state" in item or item.get("note")
    view.title(_("{name} ({number} of {count})", name=name, number=at + 1, count=len(stops)), view.link())
    view.on_change(lambda addresses: view.redraw() if [1 for each in addresses if each[:2] == view.address] else None)
    update()
    view.add(
        reopening(view),
        *view.remarks(view.address),
        card(
            following.describe_place(view, item),
            following.to_find_it(view, item),
            following.last_reading(item),
            *([width.node, verdict] if "state" not in item else [state, verdict]),
            SurveyForm(view, view.address, ("note",)).node if needs_words else None,
            Gallery(view, item["id"], measurable=is_crack, on_added=photographed, camera_only=True).node,
            state if "state" not in item else None,
        ),
        actions(
            link(_("Previous"), view.link("round", *stops[at - 1]), "button") if at else None,
            link(_("Details"), route_to(view.draft.id, view.address), "button"),
            link(_("Next"), onward, "button primary"),
        ),
    )
