"""A quick survey: all that it asks, on one screen."""

from __future__ import annotations

from client.photos.gallery import Gallery
from client.platform.dom import actions, button, card, el, hint, link
from client.screens.sections import is_full, reopening
from client.screens.structure import site_card
from client.widgets.form import SurveyForm
from client.workspace.editing import write_changes
from survey_forms.checks.validation import place_problems
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.places import place_at
from survey_forms.engine.quick import completed
from survey_forms.i18n import N_, _
from survey_forms.schema.fields import Choice, Number
from survey_forms.schema.scope import QUICK_FIELDS
from survey_forms.schema.storeys import ELEMENTS, KIND_LABELS, WALL_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.schema.fields import Field
    from survey_forms.types.survey import Record

_SIDES_CM = (20, 25, 30, 35, 40, 50)
# Each saves a tap on the box and the typing. None is ever filled in.
_TYPICAL = {
    "year_built": (1940, 1950, 1960, 1970, 1980, 1990, 2000, 2010, 2020),
    "storey_count": (1, 2, 3, 4, 5, 6),
    "height_m": (2.4, 2.6, 2.8, 3, 3.5, 4),
    "size_x_cm": _SIDES_CM,
    "size_y_cm": _SIDES_CM,
    "length_m": (1.5, 2, 3, 4, 5, 6),
    "thickness_cm": (10, 12, 15, 20, 25, 30),
}
_LABELS = {"year_built": N_("Year built, or its decade"), "height_m": N_("Height of the ground storey")}
_GROUPS = {"": N_("Columns"), "x": N_("Walls along X"), "y": N_("Walls along Y")}
_shown: dict[Field, Field] = {}


class QuickForm(SurveyForm):
    def present(self, field: Field, record: Record) -> Field | None:
        if not field.shows(record):
            return None
        if field not in _shown:
            _shown[field] = _for_tapping(field)
        return _shown[field]


def _for_tapping(field: Field) -> Field:
    if field.name == "kind":
        return Choice("kind", field.label, options={kind: KIND_LABELS[kind] for kind in WALL_KINDS}, required=True)
    if not (isinstance(field, Number) and field.name in _TYPICAL):
        return field
    label, common = _LABELS.get(field.name, field.label), _TYPICAL[field.name]
    return Number(
        field.name,
        label,
        unit=field.unit,
        whole=field.whole,
        common=common,
        minimum=field.minimum,
        maximum=field.maximum,
    )


def show(view: View) -> None:
    def form(address: list[str], *names: str) -> Node:
        return QuickForm(view, address, names or QUICK_FIELDS[address[0]]).node

    survey = view.survey
    ground = ["storeys", survey["storeys"][0]["id"]]
    lacks_site = [1 for each in place_problems(place_at(survey, ["site"])) if each["severity"] == "error"]
    name = get(survey, ["facility", "name"])
    view.title(_("Quick survey"), view.router.way_back or view.link())
    view.add(
        reopening(view),
        card(
            name or "",
            None if name else form(["facility"]),
            form([], "block", "surveyed_on"),
            Gallery(view, camera_only=True).node,
        ),
        card(_("Use of the block"), form(["use"])),
        card(_("The building"), form(["structure"]), form([], "storey_count"), form(ground, "roof", "ring_beam")),
        site_card(view) if lacks_site or view.field in QUICK_FIELDS["site"] else None,
        card(_("Ground storey"), form(["plan"]), form(ground, "height_m"), _elements(view, [*ground, "elements"])),
        card(_("Condition"), form(["condition"])),
        actions(link(_("Next: {section}", section=_("Before you leave")), view.link("submit"), "button primary")),
    )


def _elements(view: View, address: list[str]) -> Node:
    def group(element: Record) -> Node:
        def remove() -> None:
            view.change().remove([*address, element["id"]])
            view.offer_undo(_("Removed: {name}", name=title))
            view.redraw()

        is_column = element.get("kind") == "column"
        title = _(_GROUPS["" if is_column else element.get("direction") or "x"])
        names = [
            name for name in QUICK_FIELDS["elements"] if name != "direction" and not (is_column and name == "kind")
        ]
        fields = QuickForm(view, [*address, element["id"]], names).node
        return el("section", "group", el("h3", "", title), fields, actions(button(_("Remove"), remove, "danger")))

    def add(direction: str) -> None:
        if not is_full(view, ELEMENTS, 1):
            element = {"id": view.workspace.new_id(), **({"direction": direction} if direction else {"kind": "column"})}
            view.change().insert(address, element)
            view.offer_undo("")
            offers.before(node := group(element))
            node.scrollIntoView({"block": "start"})

    offers = actions(*[button("+ " + _(label), lambda way=way: add(way)) for way, label in _GROUPS.items()])  # type: ignore[misc]
    advice = hint(_("Count them, and give a typical size. If you cannot get in, add none."))
    return el(
        "div", "", advice, *[group(each) for each in items_in(get(view.survey, address[:-1]), "elements")], offers
    )


def complete(view: View) -> None:
    draft = view.change()
    write_changes(draft, [], view.survey, completed(view.survey, view.workspace.new_id))
    view.offer_undo(_("It is a full survey now, with every answer kept."))
    view.redraw()
