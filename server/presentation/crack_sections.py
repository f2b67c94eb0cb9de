"""Cracks and observations: a table of each, and a sheet for each with its place, readings and photos."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from server.methods.crack_history import CrackHistories, Entry, mm_a_month
from server.presentation.blocks import (
    Block,
    Column,
    Fact,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Photos,
    Row,
    Section,
    Table,
)
from server.presentation.charts import Limit
from server.presentation.photos import photo_block, photo_blocks, photos_by_subject
from server.presentation.records import cell_text, column_for, filled_fields, item_names, reference_text
from server.presentation.visit_sections import over_time
from survey_forms.domain.damage import CRACK_LIMITS_MM, GRADE_LABELS, counted_width, crack_grade, is_repaired
from survey_forms.domain.growth import growth_mm, has_reopened, is_growing, is_known, own_reading
from survey_forms.domain.measuring import grade_warning
from survey_forms.drawing.plan import draw_storey
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.describing import NOTHING, display
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.fields import STATES
from survey_forms.schema.observations import CRACKS, FINDING_LABELS, OBSERVATIONS
from survey_forms.types.results import Tone
from survey_forms.types.survey import Crack, Observation, PhotoEntry, Record, SurveyDocument
from survey_forms.wording.reasons import growth_text

GRADE_TONES: dict[str | None, Tone] = {"strong": "warn", "severe": "bad"}
# With more cracks than this, only the storeys' plans show their pins.
MAX_PLANS = 12
_COLUMNS = ("member", "material", "pattern", "length_m", "measured_with")


class CrackSheets:
    def __init__(self, survey: SurveyDocument, earlier: Sequence[SurveyDocument], growth_limit_mm: float) -> None:
        """`earlier` are the block's visits before this one, oldest first."""
        self._survey, self._earlier, self._limit_mm = survey, earlier, growth_limit_mm
        self._names, self._photos = item_names(survey), photos_by_subject(survey)

    @cached_property
    def _histories(self) -> CrackHistories:
        return CrackHistories(self._survey, self._earlier)

    @cached_property
    def _earlier_photos(self) -> dict[str, dict[object, PhotoEntry]]:
        """By visit, the last one of each subject."""
        return {
            visit["id"]: {photo.get("subject"): photo for photo in visit.get("photos") or []} for visit in self._earlier
        }

    def is_moving(self, crack: Crack) -> bool:
        return is_growing(crack, self._limit_mm) or has_reopened(crack)

    def sections(self, with_sheets: bool) -> list[Section]:
        sections = []
        for items, table in ((CRACKS, self._crack_table), (OBSERVATIONS, self._observation_table)):
            if held := items_in(self._survey, items.name):
                sheets = [
                    block
                    for item in held
                    if with_sheets
                    for block in self.sheet(items.name, item, len(held) <= MAX_PLANS)
                ]
                hint = [] if with_sheets else [Paragraph(_("Open one to see its readings and photos."), "muted")]
                title = f"{_(items.label)} ({len(held)})"
                sections.append(Section(items.name, title, [*hint, table(held), *sheets], folded=not with_sheets))
        return sections

    def _where(self, item: Record) -> str:
        places = [reference_text(self._names, item[name]) for name in ("storey", "element") if item.get(name)]
        return ", ".join(places) or NOTHING

    def _change(self, crack: Crack) -> str:
        growth = growth_mm(crack)
        parts = [_("Not seen")] if crack.get("state") == "not_accessible" else []
        if is_repaired(crack):
            parts.insert(0, _("Repaired"))
        elif self.is_moving(crack):
            parts.append(_("Opened again") if has_reopened(crack) else _("Growing"))
        elif is_known(crack) and counted_width(crack) is None:
            parts.append(_("No new reading"))
        if growth is not None:
            rate = mm_a_month(crack, self._survey.get("surveyed_on")) if self.is_moving(crack) else None
            parts.append(growth_text(growth, rate) if growth else _("No wider"))
        return " · ".join(parts) or NOTHING

    def _crack_table(self, cracks: list[Crack]) -> Table:
        fields = filled_fields([field for field in CRACKS.fields if field.name in _COLUMNS], cracks)
        are_followed = any(is_known(crack) or "state" in crack for crack in cracks)
        rows = []
        for crack in cracks:
            grade = crack_grade(crack)
            cells = [
                self._names[crack["id"]],
                display(None, counted_width(crack) if "state" in crack else crack.get("width_mm")),
                *([self._change(crack)] if are_followed else []),
                _(GRADE_LABELS[grade]) if grade else NOTHING,
                self._where(crack),
                *(cell_text(field, crack) for field in fields),
            ]
            tone = GRADE_TONES.get(grade, "warn" if self.is_moving(crack) else "plain")
            rows.append(Row(cells, tone, ["cracks", crack["id"]]))
        leading = [Column(_(CRACKS.noun)), Column(_("Width (mm)"), numeric=True)]
        leading += [Column(_("Since its first reading"))] if are_followed else []
        return Table([*leading, Column(_("Damage grade")), Column(_("Where")), *map(column_for, fields)], rows)

    def _observation_table(self, observations: list[Observation]) -> Table:
        rows = [
            Row(
                [
                    self._names[each["id"]],
                    _(FINDING_LABELS[each["finding"]]) if each.get("finding") in FINDING_LABELS else NOTHING,
                    self._where(each),
                    _(STATES[each["state"]]) if each.get("state") in STATES else _("New"),
                ],
                address=["observations", each["id"]],
            )
            for each in observations
        ]
        return Table(
            [Column(title) for title in (_(OBSERVATIONS.noun), _("Finding"), _("Where"), _("On this visit"))], rows
        )

    def sheet(self, list_name: str, item: Crack, with_plan: bool = True) -> list[Block]:
        """Nothing where its row in the table says it all."""
        entries = self._histories.of(item) if list_name == "cracks" else []
        if list_name == "cracks":
            earlier = [(each.visit, each.crack["id"]) for each in entries[:-1] if each.visit]
        else:
            earlier = [(visit, item["id"]) for visit in self._earlier if "state" in item]
        found = ((self._earlier_photos[visit["id"]].get(subject), visit) for visit, subject in earlier)
        old = [(photo, display(None, visit.get("surveyed_on"))) for photo, visit in found if photo]
        new = photo_blocks(self._photos.get(item["id"], []), measured=item.get("measured_photo"))
        today = [replace(each, caption=f"{self._survey.get('surveyed_on')} · {each.caption}") for each in new]
        first_and_latest = old[:1] if new else old[:1] + old[1:][-1:]
        photos = [photo_block(*each, is_own=False) for each in first_and_latest] + (today if old else new)
        facts = self._facts(list_name, item)
        if not (facts or photos or entries[1:]):
            return []
        is_placed = with_plan and entries[1:] and get(self._survey, ["storeys", item.get("storey") or ""])
        plan = draw_storey(self._survey, item["storey"], only_pin=item["id"]) if is_placed else None
        return [
            Heading(self._names[item["id"]]),
            Facts([Fact(_("Where"), self._where(item) + ("" if item.get("element") else _position(item))), *facts]),
            *([Figure(plan)] if plan else []),
            *(_readings(item, entries) if entries[1:] else []),
            *([Photos(photos)] if photos else []),
        ]

    def _facts(self, list_name: str, item: Crack) -> list[Fact]:
        facts = []
        if is_known(item):
            facts.append(
                Fact(_("Since its first reading"), self._change(item), "warn" if self.is_moving(item) else "plain")
            )
        if is_number(item.get("width_mm")) and is_number(item.get("uncertainty_mm")):
            facts.append(Fact(_("Width, with its uncertainty"), f"{_width(item)} mm"))
        if doubt := grade_warning(item):
            facts.append(Fact(_("Damage grade"), doubt, "warn"))
        if item.get("previous_note"):
            facts.append(Fact(_("Earlier notes"), display(None, item["previous_note"])))
        if item.get("note"):
            facts.append(Fact(_("Note"), display(None, item["note"]), address=[list_name, item["id"], "note"]))
        return facts


def _position(item: Crack) -> str:
    x, y = item.get("x_m"), item.get("y_m")
    return f" (X {format_number(x)} m; Y {format_number(y)} m)" if is_number(x) and is_number(y) else ""


def _width(crack: Crack) -> str:
    margin = crack.get("uncertainty_mm")
    return format_number(crack["width_mm"]) + (f" ± {format_number(margin)}" if is_number(margin) and margin else "")


def _readings(crack: Crack, entries: list[Entry]) -> list[Block]:
    rows, points = [], []
    for entry in entries:
        state, reading = entry.crack.get("state"), own_reading(entry.crack)
        points += [(entry.on, reading["width_mm"])] if reading else []
        text = _width(entry.crack) if reading else _(STATES[state]) if state in STATES else NOTHING
        rows.append(Row([entry.on or NOTHING, text]))
    limits = []
    if crack.get("member") != "non_structural" and crack.get("material") in CRACK_LIMITS_MM:
        strong, severe = CRACK_LIMITS_MM[crack["material"]]
        limits.append(Limit(strong, _("Strong from {width} mm", width=format_number(strong))))
        limits.append(Limit(severe, _("Severe over {width} mm", width=format_number(severe))))
    chart = over_time(_("Crack width"), "mm", {_("Readings"): points}, limits)
    return [*chart, Table([Column(_("Date of the visit")), Column(_("Width (mm)"), numeric=True)], rows)]
