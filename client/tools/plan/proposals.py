"""The measures that an outline gives, beside those that the survey holds, to accept or to leave."""

from __future__ import annotations

from client.platform.dom import actions, button, card, el, hint, link, tag
from survey_forms.checks.layout import disagrees, proposals
from survey_forms.engine.describing import display
from survey_forms.engine.places import place_at
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.engine.places import Place

    Proposal = tuple[Place, str, Any]


def proposals_card(view: View, storey_address: list[str], on_accept: Callable[[], None]) -> Node:
    """The plan's measures are those of the ground storey."""
    is_ground = view.survey["storeys"][0]["id"] == storey_address[1]
    places = [place_at(view.survey, address) for address in [storey_address, *([["plan"]] if is_ground else [])]]
    drawn = [(place, name, value) for place in places for name, value in proposals(place).items() if value is not None]
    pending = [
        (place, name, value)
        for place, name, value in drawn
        if place.record.get(name) is None or disagrees(place, name, value)
    ]

    def accept(chosen: list[Proposal]) -> None:
        draft = view.change()
        for place, name, value in chosen:
            draft.set([*place.address, name], value)
        view.offer_undo(_("Values taken from the drawing: {count}.", count=len(chosen)))
        on_accept()

    def proposal_row(proposal: Proposal) -> Node:
        place, name, value = proposal
        field, typed = place.group.field(name), place.record.get(name)
        held = hint(_("Now: {value}", value=display(field, typed))) if typed not in (None, value) else None
        words = el("span", "words", _(field.label) if field else name, el("strong", "", display(field, value)), held)
        use = button(_("Use"), lambda: accept([proposal])) if typed != value else tag(_("In use"), "good")
        return el("div", "row", words, use, data_proposal=name)

    everything = button(_("Accept all"), lambda: accept(pending), "primary") if pending else None
    own = link(
        _("Type other values"), view.link("plan") if is_ground else view.link("storey", storey_address[1]), "button"
    )
    return card("", actions(everything, own), el("div", "rows", *[proposal_row(each) for each in drawn]))
