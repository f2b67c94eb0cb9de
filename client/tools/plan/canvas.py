"""One storey's plan on the screen: draws it, and says what a finger touched."""

from __future__ import annotations

from client.platform.dom import el, fill, hint
from client.tools.gestures import gap
from client.tools.plan.underlay import Underlay
from client.tools.viewport import Viewport
from survey_forms.domain import geometry
from survey_forms.domain.neighbours import section_of
from survey_forms.drawing import footprints, plan, plan_symbols, primitives
from survey_forms.drawing.plan import Frame
from survey_forms.drawing.snapping import snapped
from survey_forms.engine.addresses import get
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.drawing.footprints import PlacedCrack
    from survey_forms.types.drawings import Axes, Box, Point, Shape
    from survey_forms.types.survey import Element, Storey

# Elements are drawn once, at this many units to the metre, and the viewport scales them.
_FRAME = Frame(20, 0, 0)
# A column is a far smaller target than the walls that meet it, so it wins a near tie.
_COLUMN_FAVOUR_PX = 10
_CHOSEN = "#ffb000"
_BLANK_SHEET = (0, 0, 24, 16)
# What an element's symbol depends on, besides the storey's height.
_SECTION = (
    *("kind", "direction", "count", "size_x_cm", "size_y_cm", "length_m", "thickness_cm", "end_columns"),
    *("clear_height_m", "clear_height_x_m", "clear_height_y_m", "horizontal_steel_percent"),
    *("diameter_cm", "angle_deg", "part_of_wall", "openings"),
)


class PlanCanvas:
    def __init__(self, view: View, storey_id: str) -> None:
        self._view = view
        self.address = ["storeys", storey_id]
        self.viewport = Viewport(
            view, _("Plan. Arrows move it, + and − zoom, Enter taps its middle."), 40, self._overlay
        )
        self.viewport.room_below = 24
        self.viewport.on_settle = self._show_names
        self.viewport.content.innerHTML = '<g></g><g class="ground"></g><g class="halo"></g><g></g><g></g>'
        picture, self._ground, self._halo, self._walls, self._columns = self.viewport.content.querySelectorAll("g")
        self.legend = el("div", "plan-legend")
        self.underlay = Underlay(view, picture, _FRAME)
        # The points of what is being drawn, and whatever else the mode shows over the plan.
        self.sketch: list[Point] = []
        self.mode_overlay: Callable[[Frame], list[Shape]] | None = None
        self.on_redraw: Callable[[], None] = lambda: None
        # Of each element that has a place: its footprint, classes and node.
        self._drawn: dict[str, tuple[Box, list[str], Node]] = {}
        self._symbols: dict[str, tuple[float, float, list[str], Node] | None] = {}
        self._flagged: list[str] = []
        self._cracks: list[PlacedCrack] = []
        self._highlighted: list[str] = []
        self._ground_of: object = None
        self._names_of: object = None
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
            self._symbols = {}
        stale = dict.fromkeys(self._drawn if changed is None else changed)
        known, self._drawn = self._drawn, {}
        unplaced = 0
        for element in self.elements:
            name = element["id"]
            drawn = known[name] if name in known and name not in stale else self._draw(element, storey)
            if drawn is None:
                unplaced += plan.pieces(element)
            else:
                self._drawn[name] = drawn
        for name in known:
            if name in stale or name not in self._drawn:
                known[name][2].remove()
        self.highlight(self._highlighted)

        self._cracks = footprints.crack_places(survey, storey)
        pins = [point for _number, _crack, point in self._cracks if point]
        boxes = [drawn[0] for drawn in self._drawn.values()]
        self._extent = footprints.extent(survey, boxes, pins + plan.outline_corners(storey))
        self.underlay.show(storey["id"])
        self._show_ground()
        names = plan_symbols.legend_names({name for drawn in self._drawn.values() for name in drawn[1]}, bool(pins))
        self._show_legend(names, plan.missing_notes(unplaced, len(self._cracks) - len(pins)))
        self.on_redraw()

    def highlight(self, element_ids: Iterable[str]) -> None:
        self._highlighted = list(element_ids)
        unit, path = _FRAME.scale, []
        skewed = {each["id"]: section_of(each) for each in self.elements if "angle_deg" in each} if element_ids else {}
        for element_id in [each for each in self._highlighted if each in self._drawn]:
            section = skewed.get(element_id)
            if section:
                path.append("M" + "L".join([f"{x * unit} {-y * unit}" for x, y in section.corners()]) + "z")
            else:
                left, bottom, right, top = self._drawn[element_id][0]
                path.append(f"M{left * unit} {-top * unit}H{right * unit}V{-bottom * unit}H{left * unit}z")
        # The dark rim tells a chosen element by its outline as well as by colour.
        self._halo.innerHTML = "".join(
            [
                f'<path d="{"".join(path)}" stroke="{colour}" stroke-width="{width}"/>'
                for colour, width in ((primitives.INK, 14), (_CHOSEN, 11))
            ]
        )

    def flag(self, element_ids: list[str]) -> None:
        """Rings those that there is something to say about."""
        if element_ids != self._flagged:
            self._flagged = element_ids
            self.viewport.settle()

    def show_sketch(self, points: list[Point]) -> None:
        if points != self.sketch:
            self.sketch = points
            self._show_ground()
            self.viewport.settle()

    def metres(self, point: Point) -> Point:
        return self._screen_frame().metres(*point)

    @property
    def pixel_m(self) -> float:
        return 1 / self._screen_frame().scale

    def point_at(self, point: Point, last: Point | None = None) -> Point:
        """In metres, drawn to the axes and to what is there already."""
        storey = self.storey
        rings = [storey.get("outline_m"), *[each.get("corners_m") for each in storey.get("courtyards") or []]]
        known = self.sketch + [corner for ring in rings for corner in geometry.paired(ring or [])]
        for element in [each for each in self.elements if each["id"] in self._drawn]:
            is_column = element["kind"] == "column"
            known += [(element["x_m"], element["y_m"])] if is_column else geometry.paired(element.get("ends_m") or [])
        return snapped(self.metres(point), self.pixel_m, self.axes(), known, last)

    def element_at(self, point: Point, reach_px: float = 28, kinds: tuple[str, ...] = ()) -> str | None:
        x, y = self.metres(point)
        reach, near = reach_px * self.pixel_m, []
        for element in self.elements:
            box = self._drawn[element["id"]][0] if element["id"] in self._drawn else None
            if box and box[0] - reach < x < box[2] + reach and box[1] - reach < y < box[3] + reach:
                section = section_of(element) if "angle_deg" in element else None
                away = section.distance_to((x, y)) if section else footprints.distance_to(box, x, y)
                favour = _COLUMN_FAVOUR_PX * self.pixel_m if element.get("kind") == "column" else 0
                if (not section or away < reach) and (not kinds or element.get("kind") in kinds):
                    near.append((away - favour, element["id"]))
        return min(near)[1] if near else None

    def elements_within(self, first: Point, second: Point) -> list[str]:
        """Those whose centre lies in the box with these corners."""
        (x1, y1), (x2, y2) = self.metres(first), self.metres(second)
        left, right, bottom, top = min(x1, x2), max(x1, x2), min(y1, y2), max(y1, y2)
        return [
            element_id
            for element_id, (box, _name, _node) in self._drawn.items()
            if left <= (box[0] + box[2]) / 2 <= right and bottom <= (box[1] + box[3]) / 2 <= top
        ]

    def crack_at(self, point: Point) -> str | None:
        for _number, crack, (x, y), aside in plan.place_pins(self._cracks, self._screen_frame()):
            if gap(point, (x + aside, y - plan_symbols.PIN_RISE)) <= plan_symbols.PIN_RADIUS + 3:
                return str(crack["id"])
        return None

    def axes(self) -> Axes:
        return footprints.grid(self._view.survey)

    def extent(self) -> Box:
        """Of what is drawn, or of a blank sheet."""
        is_blank = not (self._drawn or self._cracks or self.axes()[0] or self.storey.get("outline_m"))
        return _BLANK_SHEET if is_blank and not footprints.outline(self._view.survey) else self._extent

    def _draw(self, element: Element, storey: Storey) -> tuple[Box, list[str], Node] | None:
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
        (x, y), (half_x, half_y, names, model) = centre, symbol
        placed = model.cloneNode(True)
        placed.setAttribute("transform", f"translate({x * _FRAME.scale} {-y * _FRAME.scale})")
        (self._columns if element.get("kind") == "column" else self._walls).append(placed)
        return (x - half_x, y - half_y, x + half_x, y + half_y), names, placed

    def _screen_frame(self) -> Frame:
        return Frame(_FRAME.scale * self.viewport.scale, self.viewport.x, self.viewport.y)

    def _overlay(self) -> list[Shape]:
        frame = self._screen_frame()
        overlay = plan.draw_pins(self._cracks, frame)
        for box in [self._drawn[each][0] for each in self._flagged if each in self._drawn]:
            middle = frame.place((box[0] + box[2]) / 2, (box[1] + box[3]) / 2)
            overlay.append(primitives.circle(*middle, 13, stroke=primitives.WARN, stroke_width=2, dash=(4, 3)))
        corners = [frame.place(*each) for each in self.sketch]
        overlay += [primitives.polyline(corners, primitives.BRAND, stroke_width=2.5)] if corners[1:] else []
        for corner in corners:
            overlay.append(
                primitives.circle(*corner, 9 if corner == corners[-1] else 5, fill=_CHOSEN, stroke=primitives.INK)
            )
        return overlay + (self.mode_overlay(frame) if self.mode_overlay else [])

    def _show_names(self) -> None:
        """With the scale bar. Most taps change neither."""
        survey, frame, viewport = self._view.survey, self._screen_frame(), self.viewport
        left, top = frame.place(self._extent[0], self._extent[3])
        shown = [frame.scale, viewport.x, viewport.y, viewport.height, left, top, self.axes()]
        if shown != self._names_of:
            self._names_of = shown
            # Names stay at the window's edge when their axes' ends are out of sight.
            names = plan.draw_axis_names(survey, frame, max(left - 24, 12), max(top - 32, 12))
            scale_bar = plan.draw_scale_bar(frame.scale, 10, viewport.height - 10, 90)
            viewport.labels.innerHTML = primitives.svg_elements(names + scale_bar)

    def _show_ground(self) -> None:
        """With the overlay. Most edits change neither."""
        survey, storey, extent = self._view.survey, self.storey, self.extent()
        whole = geometry.bounds([extent[:2], extent[2:], *self.underlay.corners, *self.sketch])
        outlines = [footprints.outline(survey), storey.get("outline_m"), storey.get("courtyards")]
        shown = str([extent, whole, self.axes(), outlines, self._cracks])
        if shown != self._ground_of:
            self._ground_of = shown
            self._ground.innerHTML = primitives.svg_elements(plan.draw_ground(survey, _FRAME, extent, storey))
            left, bottom, right, top = whole
            self.viewport.set_bounds((*_FRAME.place(left, top), *_FRAME.place(right, bottom)))

    def _show_legend(self, names: list[str], notes: list[str]) -> None:
        if (names, notes) != self._legend_of:
            self._legend_of = (names, notes)
            fill(self.legend, *map(_legend_entry, names), *[hint(note) for note in notes])


def _symbol(element: Element, storey: Storey) -> tuple[float, float, list[str], Node] | None:
    box = footprints.footprint(element)
    if box is None:
        return None
    names, shapes = plan.draw_member(element, storey, box, _FRAME)
    holder = el("div")
    holder.innerHTML = f'<svg><g class="{" ".join(names)}">{primitives.svg_elements(shapes)}</g></svg>'
    return box[2], box[3], names, holder.querySelector("g")


def _legend_entry(name: str) -> Node:
    sample = el("span", aria_hidden="true")
    sample.innerHTML = primitives.to_svg(primitives.drawing(32, 32, "", plan_symbols.legend_sample(name, 16, 16)))
    return el("span", "plan-key", sample, plan_symbols.legend_label(name))
