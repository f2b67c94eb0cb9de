"""One storey's plan on the screen: draws it, and says what a finger touched."""

from __future__ import annotations

from client.platform.dom import el, fill, hint
from client.tools.gestures import gap
from client.tools.viewport import Viewport
from survey_forms.drawing import footprints, plan, plan_symbols, primitives
from survey_forms.drawing.plan import Frame
from survey_forms.engine.addresses import get
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.drawing.footprints import Box, PlacedCrack
    from survey_forms.types.drawings import Point, Shape
    from survey_forms.types.survey import Element, Storey

# Elements are drawn once, at this many units to the metre, and the viewport scales them.
_FRAME = Frame(20, 0, 0)
# A column is a far smaller target than the walls that meet it, so it wins a near tie.
_COLUMN_FAVOUR_PX = 10
_CHOSEN = "#ffb000"
# What an element's symbol depends on, besides the storey's height.
_SECTION = (
    *("kind", "direction", "count", "size_x_cm", "size_y_cm", "length_m", "thickness_cm", "end_columns"),
    *("clear_height_m", "clear_height_x_m", "clear_height_y_m", "horizontal_steel_percent"),
)


class PlanCanvas:
    def __init__(self, view: View, storey_id: str) -> None:
        self._view = view
        self.address = ["storeys", storey_id]
        self.viewport = Viewport(
            view, _("Plan. Arrows move it, + and − zoom, Enter taps its middle."), 40, self._overlay
        )
        self.viewport.drags_a_box = True
        self.viewport.content.innerHTML = '<g class="ground"></g><g></g><g></g>'
        self._ground, self._halo, self._elements = self.viewport.content.querySelectorAll("g")
        self.legend = el("div", "plan-legend")
        self.marked_point: Point | None = None
        # Of each element that has a place: its footprint, class and markup.
        self._drawn: dict[str, tuple[Box, str, str]] = {}
        self._symbols: dict[str, tuple[float, float, str, str] | None] = {}
        self._cracks: list[PlacedCrack] = []
        self._highlighted: list[str] = []
        self._ground_of: object = None
        self._legend_of: object = None
        self._extent: Box = (0, 0, 1, 1)

    @property
    def storey(self) -> Storey:
        storey: Storey = get(self._view.survey, self.address)
        return storey

    @property
    def elements(self) -> list[Element]:
        return self.storey.get("elements") or []

    def redraw(self, changed: Iterable[str] | None = None) -> None:
        """Works out again only the elements with those ids, or all of them if none are named."""
        survey, storey = self._view.survey, self.storey
        if changed is None:
            self._drawn, self._symbols = {}, {}
        for element_id in changed or ():
            self._drawn.pop(element_id, None)
        known, self._drawn = self._drawn, {}
        walls: list[str] = []
        columns: list[str] = []
        unplaced = 0
        for element in self.elements:
            drawn = known.get(element["id"]) or self._draw(element, storey)
            if drawn is None:
                unplaced += plan.pieces(element)
            else:
                self._drawn[element["id"]] = drawn
                (columns if element.get("kind") == "column" else walls).append(drawn[2])
        self._elements.innerHTML = "".join(walls + columns)
        self.highlight(self._highlighted)

        self._cracks = footprints.crack_places(survey, storey)
        pins = [point for _number, _crack, point in self._cracks if point]
        self._extent = footprints.extent(survey, [drawn[0] for drawn in self._drawn.values()], pins)
        self._show_ground()
        names = plan_symbols.legend_names({drawn[1] for drawn in self._drawn.values()}, bool(pins))
        self._show_legend(names, plan.missing_notes(unplaced, len(self._cracks) - len(pins)))

    def highlight(self, element_ids: Iterable[str]) -> None:
        self._highlighted = list(element_ids)
        unit, path = _FRAME.scale, []
        for element_id in self._highlighted:
            if element_id in self._drawn:
                left, bottom, right, top = self._drawn[element_id][0]
                path.append(f"M{left * unit} {-top * unit}H{right * unit}V{-bottom * unit}H{left * unit}z")
        # The dark rim tells a chosen element by its outline as well as by colour.
        self._halo.innerHTML = "".join(
            [
                f'<path d="{"".join(path)}" stroke="{colour}" stroke-width="{width}"/>'
                for colour, width in ((primitives.INK, 14), (_CHOSEN, 11))
            ]
        )

    def mark_point(self, point: Point | None) -> None:
        if point != self.marked_point:
            self.marked_point = point
            self.viewport.settle()

    def metres(self, point: Point) -> Point:
        return self._screen_frame().metres(*point)

    def element_at(self, point: Point, reach_px: float = 28) -> str | None:
        x, y = self.metres(point)
        pixel = 1 / self._screen_frame().scale
        reach = reach_px * pixel
        near = []
        for element_id, (box, name, _markup) in self._drawn.items():
            if box[0] - reach < x < box[2] + reach and box[1] - reach < y < box[3] + reach:
                favour = _COLUMN_FAVOUR_PX * pixel if name in plan_symbols.COLUMN_CLASSES else 0
                near.append((footprints.distance_to(box, x, y) - favour, element_id))
        return min(near)[1] if near else None

    def elements_within(self, first: Point, second: Point) -> list[str]:
        """Those whose centre lies in the box with these corners."""
        (x1, y1), (x2, y2) = self.metres(first), self.metres(second)
        left, right, bottom, top = min(x1, x2), max(x1, x2), min(y1, y2), max(y1, y2)
        return [
            element_id
            for element_id, (box, _name, _markup) in self._drawn.items()
            if left <= (box[0] + box[2]) / 2 <= right and bottom <= (box[1] + box[3]) / 2 <= top
        ]

    def crack_at(self, point: Point) -> str | None:
        for _number, crack, (x, y), aside in plan.place_pins(self._cracks, self._screen_frame()):
            if gap(point, (x + aside, y - plan_symbols.PIN_RISE)) <= plan_symbols.PIN_RADIUS + 3:
                return str(crack["id"])
        return None

    def grid_point_at(self, point: Point) -> Point:
        """The nearest crossing of axes, however far."""
        x, y = self.metres(point)
        axes_x, axes_y = self.axes()
        return min(axes_x, key=lambda at: abs(at - x)), min(axes_y, key=lambda at: abs(at - y))

    def axes(self) -> tuple[list[float], list[float]]:
        return footprints.axes(self._view.survey, "x"), footprints.axes(self._view.survey, "y")

    def _draw(self, element: Element, storey: Storey) -> tuple[Box, str, str] | None:
        """Most elements repeat a section, so each section's symbol is worked out once."""
        centre = footprints.position(element)
        if centre is None:
            return None
        section = str([element.get(name) for name in _SECTION])
        if section not in self._symbols:
            self._symbols[section] = _symbol({**element, "x_m": 0, "y_m": 0}, storey)
        symbol = self._symbols[section]
        if symbol is None:
            return None
        (x, y), (half_x, half_y, name, markup) = centre, symbol
        placed = f'<g class="{name}" transform="translate({x * _FRAME.scale} {-y * _FRAME.scale})">{markup}</g>'
        return (x - half_x, y - half_y, x + half_x, y + half_y), name, placed

    def _screen_frame(self) -> Frame:
        return Frame(_FRAME.scale * self.viewport.scale, self.viewport.x, self.viewport.y)

    def _overlay(self) -> list[Shape]:
        survey, frame = self._view.survey, self._screen_frame()
        if not (self._drawn or self._cracks or footprints.outline(survey) or self.axes()[0]):
            return []
        left, top = frame.place(self._extent[0], self._extent[3])
        overlay = plan.draw_pins(self._cracks, frame)
        # Names stay at the window's edge when their axes' ends are out of sight.
        overlay = plan.draw_axis_names(survey, frame, max(left - 24, 12), max(top - 32, 12)) + overlay
        if self.marked_point:
            overlay.append(primitives.circle(*frame.place(*self.marked_point), 11, fill=_CHOSEN, stroke=primitives.INK))
        return overlay + plan.draw_scale_bar(frame.scale, 10, self.viewport.height - 10)

    def _show_ground(self) -> None:
        """With the overlay. Most edits change neither."""
        survey = self._view.survey
        shown = str([self._extent, self.axes(), footprints.outline(survey), self._cracks, bool(self._drawn)])
        if shown != self._ground_of:
            self._ground_of = shown
            self._ground.innerHTML = primitives.svg_elements(plan.draw_ground(survey, _FRAME, self._extent))
            left, bottom, right, top = self._extent
            self.viewport.set_bounds((*_FRAME.place(left, top), *_FRAME.place(right, bottom)))

    def _show_legend(self, names: list[str], notes: list[str]) -> None:
        if (names, notes) != self._legend_of:
            self._legend_of = (names, notes)
            fill(self.legend, *map(_legend_entry, names), *[hint(note) for note in notes])


def _symbol(element: Element, storey: Storey) -> tuple[float, float, str, str] | None:
    box = footprints.footprint(element)
    if box is None:
        return None
    name = plan_symbols.drawn_class(element, storey)
    return box[2], box[3], name, primitives.svg_elements(plan.draw_element(name, box, _FRAME))


def _legend_entry(name: str) -> Node:
    sample = el("span", aria_hidden="true")
    sample.innerHTML = primitives.to_svg(primitives.drawing(32, 32, "", plan_symbols.legend_sample(name, 16, 16)))
    return el("span", "plan-key", sample, plan_symbols.legend_label(name))
