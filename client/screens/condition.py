"""The block's condition, led on a repeat visit by what was found before."""

from __future__ import annotations

from client.platform.dom import actions, button, card, el, fill, hint, link, notice
from client.screens.following import add_observation, growth_limit, state_tiles
from client.screens.sections import SECTIONS, reopening, section
from client.widgets.form import SurveyForm
from survey_forms.domain.damage import CATEGORY_ACTIONS, SEVERE_BEYOND, category_advice
from survey_forms.domain.growth import has_reopened, is_growing
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.describing import name_of
from survey_forms.engine.visits import STIFFNESSES
from survey_forms.i18n import N_, _
from survey_forms.schema.fields import STATES
from survey_forms.schema.non_structural import NON_STRUCTURAL
from survey_forms.schema.observations import CATEGORY_LABELS, EARLIER, FINDING_LABELS, STUDY_LABELS
from survey_forms.wording.earlier import answers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.navigation.view import View
    from client.platform.dom import Node

_OF_A_STUDY = {"open": N_("Still applies"), "repaired": N_("No longer applies")}
_ON_THE_CHECKLIST = {"open": "at_risk", "repaired": "secured", "not_accessible": "not_seen"}


def show(view: View) -> None:
    action, known, places = el("div", role="status", id="category-action"), el("div", id="earlier"), actions()

    def update(name: str = "") -> None:
        fill(action, _action(view))
        fill(known, _known(view, changed))
        fill(places, *_places(view))
        if name == "damage_category":
            action.scrollIntoView({"block": "nearest"})

    def changed() -> None:
        form.refresh()
        category.refresh()
        update()

    form = SurveyForm(view, ["condition"], ("findings", *SEVERE_BEYOND), update)
    category = SurveyForm(view, ["condition"], ("damage_category",), update)
    last = get(view.survey, ["earlier", "damage_category"])
    before = (
        notice(_("Last time: {value}", value=_(CATEGORY_LABELS[last])), "plain") if last in CATEGORY_LABELS else None
    )
    update()
    # Asked before the long list, where a repeat visit has little else to do.
    parts = [card("", form.node, places), card("", before, category.node, action)]
    nodes = [known, *(reversed(parts) if before else parts)]
    if view.arguments != ["round"]:
        section(view, "condition", *nodes)
        return
    view.title(_(SECTIONS["condition"]), view.link())
    view.add(reopening(view), *nodes)
    onward = link(_("Next: {section}", section=_(SECTIONS["submit"])), view.link("submit"), "button primary")
    view.add_below(lambda: [actions(link(_("All sections"), view.link(), "button"), onward)])


def _action(view: View) -> Node | None:
    category = get(view.survey, ["condition", "damage_category"])
    if category not in CATEGORY_ACTIONS:
        return None
    limit = growth_limit(view)
    cracks = [each for each in items_in(view.survey, "cracks") if each.get("member") != "non_structural"]
    growing = [each for each in cracks if is_growing(each, limit) or has_reopened(each)]
    text, tone = category_advice(view.survey, int(category), bool(growing))
    return notice(text, ("info" if tone == "plain" else tone) + " headline", hint(_("By the Chilean hospital study.")))


def _places(view: View) -> list[Node]:
    def offer(code: str) -> Node:
        text = _("Where? {finding}", finding=_(FINDING_LABELS[code]))
        return button(text, lambda: add_observation(view, {"finding": code}))

    return [offer(code) for code in get(view.survey, ["condition", "findings"]) or [] if code in FINDING_LABELS]


def _known(view: View, changed: Callable[[], None]) -> Node | None:
    def ask(address: list[str], name: str, state: str) -> Node:
        def answer(chosen: str) -> None:
            _answer(view, address, chosen)
            changed()

        # So that "Still there" is said of the risk, and not of the thing.
        if address[0] == "checklist" or (address[0] == "non_structural" and _is_vulnerable(view, address)):
            name = _("At risk: {items}", items=name)
        return state_tiles(name, state, answer, _OF_A_STUDY if address[-1] in STUDY_LABELS else STATES)

    asked = [each for each in answers(view.survey) if each[0][0] != "condition"]
    asked += [
        (["non_structural", item["id"], "state"], name_of(NON_STRUCTURAL, item, index), item["state"])
        for index, item in enumerate(items_in(view.survey, "non_structural"))
        if item.get("state") in STATES
    ]
    return card(_(EARLIER.label), hint(_(EARLIER.help)), *[ask(*each) for each in asked]) if asked else None


def _is_vulnerable(view: View, address: list[str]) -> bool:
    return get(view.survey, [*address[:2], "vulnerability"]) in ("medium", "high")


def _answer(view: View, address: list[str], state: str) -> None:
    if address[0] != "earlier":
        view.type_at(address, _ON_THE_CHECKLIST[state] if address[0] == "checklist" else state)
        return
    draft, survey, code = view.change(), view.survey, address[-1]

    def include(place: list[str], is_in: bool) -> None:
        others = [each for each in get(survey, place) or [] if each != code]
        if is_in or code in (get(survey, place) or []):
            draft.set(place, [*others, code] if is_in else others or None)

    include(["earlier", "repaired"], state == "repaired")
    if code in FINDING_LABELS:
        include(["condition", "findings"], state == "open")
        for each in items_in(survey, "observations"):
            # Its places cannot be there if it is not.
            if each.get("finding") == code and state != "open" and each.get("state") != "repaired":
                draft.set(["observations", each["id"], "state"], state)
    elif code in SEVERE_BEYOND:
        draft.set(["condition", code], survey["earlier"][code] if state == "open" else None)
    elif state == "repaired" and code == "stiffness":
        for storey in items_in(survey, "storeys"):
            for name in (*STIFFNESSES, "modelled_sections_m2"):
                draft.set(["storeys", storey["id"], name], None)
    elif state == "repaired":
        draft.set(["studies", code], None)
    view.offer_undo("")
