"""A storey's running wall and column areas."""

from __future__ import annotations

from client.platform.background import in_slices
from client.platform.dom import el, fill
from survey_forms.domain.elements import running_areas_m2
from survey_forms.domain.materials import bare, plaster_cm
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from client.navigation.view import View
    from survey_forms.types.survey import Element

_LABELS = {"x": N_("Walls along X"), "y": N_("Walls along Y"), "columns": N_("Columns")}
_AT_A_TIME = 10


class Areas:
    """The element being edited is kept apart from the rest, so that a key costs the same in a storey of any size."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._rest: dict[str, float] | None = None
        self._edited: Element | None = None
        self._cells = {name: el("dd", "", "…") for name in _LABELS}
        self._shown: dict[str, float] = {}
        self.node = el(
            "dl", "totals", *[el("div", "", el("dt", "", _(_LABELS[name])), self._cells[name]) for name in _LABELS]
        )

    def add_up(self, elements: list[Element], edited: Element | None = None) -> None:
        self._rest, self._edited = None, edited
        in_slices(self._view, self._add_up(elements))

    def update(self) -> None:
        if self._rest is None:
            return
        own = self._areas_of([self._edited] if self._edited else [])
        for name in _LABELS:
            area = self._rest[name] + own[name]
            if area != self._shown.get(name):
                self._shown[name] = area
                fill(self._cells[name], format_number(area, 2) + "\u00a0m²")

    def _areas_of(self, elements: list[Element]) -> dict[str, float]:
        return running_areas_m2(bare(elements, plaster_cm(self._view.survey)))

    def _add_up(self, elements: list[Element]) -> Iterator[None]:
        rest = running_areas_m2([])
        for start in range(0, len(elements), _AT_A_TIME):
            some = self._areas_of([one for one in elements[start : start + _AT_A_TIME] if one is not self._edited])
            rest = {name: rest[name] + some[name] for name in _LABELS}
            yield
        self._rest = rest
        self.update()
