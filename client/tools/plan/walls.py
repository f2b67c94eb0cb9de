"""The modes that draw a wall from point to point, and that put a door or window in one."""

from __future__ import annotations

from client.platform.dom import card, fill
from client.tools.layout import is_ready
from client.tools.plan.mode import Mode, number_like
from client.widgets.form import LooseForm
from survey_forms.domain.elements import pier_spans
from survey_forms.drawing.grids import GridError, label_at
from survey_forms.drawing.snapping import with_opening
from survey_forms.drawing.walls import walls_along
from survey_forms.engine.addresses import copied, get
from survey_forms.engine.describing import plaster_note
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number
from survey_forms.schema.fields import Choice, Flag, Group
from survey_forms.schema.storeys import CONFINED_HELP, FRAMED_KINDS, KIND_LABELS, OPENING_LABELS, OPENINGS, WALL_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.tools.plan.mode import Editor
    from survey_forms.schema.fields import Field
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import Element

_WALL = Group(
    "wall",
    "",
    fields=[
        Choice(
            "kind", N_("Kind"), CONFINED_HELP, options={kind: KIND_LABELS[kind] for kind in WALL_KINDS}, required=True
        ),
        number_like("thickness_cm", True),
        Flag(
            "with_columns",
            N_("The columns on its line are part of the wall"),
            N_("Yes for end columns and tie-columns: they count in the wall. Otherwise it stops at their faces."),
            when=("kind", FRAMED_KINDS),
            default=False,
        ),
        number_like("clear_height_m"),
    ],
)


def _of_an_opening(name: str, required: bool = False, help: str | None = None) -> Field:
    field, declared = number_like(name, required, OPENINGS, help), OPENINGS.field(name)
    field.when = declared.when if declared else None
    return field


_OPENING = Group(
    "opening",
    "",
    fields=[
        Choice("kind", N_("Kind"), options=OPENING_LABELS, required=True),
        _of_an_opening("width_m", help=N_("If empty, from one end of the wall to the other.")),
        _of_an_opening("sill_m", True),
        _of_an_opening("height_m"),
        _of_an_opening("start_m", help=N_("If empty, it goes where you tap.")),
    ],
)


def _applying(group: Group, typed: dict[str, Any]) -> Any:
    return {
        field.name: typed[field.name]
        for field in group.fields
        if typed.get(field.name) is not None and field.shows(typed)
    }


class WallMode(Mode):
    def __init__(self, editor: Editor) -> None:
        Mode.__init__(self, editor)
        self._wall = self.last_typed(_WALL)
        self._form = LooseForm(_WALL, self._wall)

    def show(self) -> None:
        self.canvas.viewport.on_drag = self._drag
        self._start_at(None)
        fill(self.layout.panel, card("", self._form.node))

    def refresh(self) -> None:
        self._start_at(None)

    def tap(self, point: Point) -> None:
        start = self.canvas.sketch[0] if self.canvas.sketch else None
        end = self.canvas.point_at(point, start)
        if start is None or start == end:
            self._start_at(end if start is None else None)
        elif not is_ready(self._form):
            self.layout.say(_("Give the wall's kind and thickness, then tap its other end."), wrong=True)
        else:
            self.canvas.show_sketch([start, end])
            self.view.put_off(lambda: self._end_at(start, end))

    def _end_at(self, start: Point, end: Point) -> None:
        self._start_at(None)
        try:
            self._build(start, end)
        except GridError as error:
            self.layout.say(str(error), wrong=True)

    def _drag(self, start: Point, end: Point) -> None:
        first = self.canvas.point_at(start)
        if first == self.canvas.point_at(end, first):
            # A tap that slid.
            self.tap(start)
        else:
            self._start_at(first)
            self.tap(end)

    def _start_at(self, point: Point | None) -> None:
        self.canvas.show_sketch([point] if point else [])
        if point is None:
            self.layout.say(_("Drag along the wall, or tap its two ends."))
        else:
            name = label_at(self.canvas.axes(), point) or "({} ; {})".format(*[format_number(at) for at in point])
            self.layout.say(_("From {point}. Tap where it ends.", point=name))

    def _build(self, start: Point, end: Point) -> None:
        self.view.change()
        standing, new_id = list(self.canvas.elements), self.view.workspace.new_id
        wall = _applying(_WALL, {**self._wall, "with_columns": self._wall.get("with_columns") or None})
        pieces = walls_along(start, end, wall, standing, self.canvas.axes())
        if not self.put(standing + [{**piece, "id": new_id()} for piece in pieces]):
            return
        known = {each["id"] for each in standing}

        def added() -> list[Element]:
            return [each for each in self.canvas.elements if each["id"] not in known]

        def words() -> str:
            lengths = " + ".join([format_number(each["length_m"], 2) for each in added()])
            note = plaster_note(self.view.survey, added()[0])
            return _("Wall added: {length} m.", length=lengths) + (f" {note}." if note else "")

        if not self.done(words):
            raise GridError(_("No wall fits between those points."))
        self.canvas.highlight([each["id"] for each in added()])


class OpeningMode(Mode):
    def __init__(self, editor: Editor) -> None:
        Mode.__init__(self, editor)
        self._opening = self.last_typed(_OPENING)
        self._opening.setdefault("kind", "window")
        self._form = LooseForm(_OPENING, self._opening)

    def show(self) -> None:
        self._prompt()
        fill(self.layout.panel, card("", self._form.node))

    def _prompt(self) -> None:
        self.layout.say(_("Tap a wall where the door or window is."))

    def tap(self, point: Point) -> None:
        wall_id = self.canvas.element_at(point, kinds=WALL_KINDS)
        if wall_id is None:
            self.layout.say(_("No wall is there. Draw it first, under “Wall”."), wrong=True)
        elif not is_ready(self._form):
            self.layout.say(_("Give the opening's measures, then tap the wall."), wrong=True)
        else:
            try:
                self._cut(wall_id, self.canvas.metres(point))
            except GridError as error:
                self.layout.say(str(error), wrong=True)

    def _cut(self, wall_id: str, point: Point) -> None:
        address = [*self.elements_address, wall_id]
        wall = get(self.view.survey, address)
        opening: Any = {**_applying(_OPENING, self._opening), "id": self.view.workspace.new_id()}
        openings = with_opening(wall, opening, point, self.canvas.pixel_m)
        if len(openings) > OPENINGS.limit:
            raise GridError(OPENINGS.limit_message())
        self.view.change().set([*address, "openings"], copied(openings))

        def words() -> str:
            piers = [format_number(high - low, 2) for low, high in pier_spans(get(self.view.survey, address))]
            text = _("Piers left: {lengths} m.", lengths=" + ".join(piers)) if piers else _("No pier is left.")
            return f"{_(OPENING_LABELS[opening['kind']])}. {text}"

        self.done(words)
        self.canvas.highlight([])
        self._prompt()
