"""What was seen on the visit: damage and cracks, non-structural items, and photos."""

from collections import defaultdict
from collections.abc import Sequence

from server.presentation.blocks import (
    Block,
    Column,
    Fact,
    Facts,
    Heading,
    Paragraph,
    Photo,
    Photos,
    Row,
    Section,
    Table,
)
from server.presentation.records import (
    cell_text,
    column_for,
    facts_of,
    filled_fields,
    item_names,
    reference_text,
)
from survey_forms.checks.values import is_sha256
from survey_forms.domain.damage import CATEGORY_ACTIONS, EVACUATION_CATEGORIES, GRADE_LABELS, crack_grade, damage_grade
from survey_forms.domain.measuring import grade_warning
from survey_forms.domain.non_structural_priority import priority
from survey_forms.drawing.photo_marks import draw_marks
from survey_forms.engine.addresses import items_in
from survey_forms.engine.describing import NOTHING, display, name_of
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.fields import Field, Items, Reference
from survey_forms.schema.non_structural import CHECKLIST, NON_STRUCTURAL
from survey_forms.schema.observations import CONDITION, CRACKS, PHOTOS
from survey_forms.types.results import Tone
from survey_forms.types.survey import Crack, NonStructuralItem, PhotoEntry, Record, SurveyDocument
from survey_forms.wording.conclusion import checklist_warning

GRADE_TONES: dict[str | None, Tone] = {"strong": "warn", "severe": "bad"}

_CRACK_COLUMNS = ("member", "material", "pattern", "length_m", "measured_with")
_MAX_CRACKS_UNFOLDED = 12
_LAST_HIGH_PRIORITY = 3


class Observations:
    """The sections of one survey, which share its items' names and who shows in which photo."""

    def __init__(self, survey: SurveyDocument) -> None:
        self.survey = survey
        self.names = item_names(survey)
        self.photos_of: dict[object, list[tuple[int, PhotoEntry]]] = defaultdict(list)
        for index, photo in enumerate(survey.get("photos") or []):
            self.photos_of[photo.get("subject")].append((index, photo))

    def damage_sections(self) -> list[Section]:
        blocks = self._condition_blocks()
        cracks = self.survey.get("cracks") or []
        if not cracks:
            return [Section("damage", _("Observed damage"), [*blocks, Paragraph(_("No crack was recorded."), "muted")])]
        details = [block for crack in cracks for block in self._crack_details(crack)]
        return [
            Section("damage", _("Observed damage"), blocks),
            Section(
                "cracks",
                _("Cracks ({count})", count=len(cracks)),
                [self._crack_table(cracks), *details],
                folded=len(cracks) > _MAX_CRACKS_UNFOLDED,
            ),
        ]

    def note_sections(self) -> list[Section]:
        if not self.survey.get("notes"):
            return []
        notes = Fact(_("From the visit"), display(None, self.survey["notes"]), address=["notes"])
        return [Section("notes", _("Notes"), [Facts([notes])])]

    def non_structural_sections(self) -> list[Section]:
        items = sorted(self.survey.get("non_structural") or [], key=lambda item: priority(item) or 10)
        blocks = [*self._checklist_blocks(), *(self._item_blocks(items) if items else ())]
        # What is wrong comes first, and so stays in view while the section is folded.
        blocks.sort(key=lambda block: not (isinstance(block, Paragraph) and block.tone == "warn"))
        title = _("Non-structural items ({count})", count=len(items)) if items else _(NON_STRUCTURAL.label)
        return [Section("non-structural", title, blocks, folded=True)] if blocks else []

    def _checklist_blocks(self) -> list[Block]:
        answers = self.survey.get("checklist") or {}
        rows = [
            Row(
                [_(field.label), display(field, answers.get(field.name) or _("Not answered")), _(field.help)],
                "warn" if answers.get(field.name) == "at_risk" else "plain",
                ["checklist", field.name],
            )
            for field in CHECKLIST.fields
        ]
        columns = [Column(_(NON_STRUCTURAL.noun)), Column(_("State")), Column(_("“Secured” means"))]
        table, warning = Table(columns, rows, _(CHECKLIST.label)), checklist_warning(self.survey)
        return ([Paragraph(warning, "warn"), table] if warning else [table]) if answers else []

    def _item_blocks(self, items: list[NonStructuralItem]) -> list[Block]:
        fields = filled_fields(
            [field for field in NON_STRUCTURAL.typed_fields if field.name not in ("name", "note")], items
        )
        rows = []
        for item in items:
            rank = priority(item)
            tone: Tone = "warn" if rank and rank <= _LAST_HIGH_PRIORITY else "plain"
            cells = [self.names[item["id"]], display(None, rank), *self._cells(fields, item)]
            rows.append(Row(cells, tone, ["non_structural", item["id"]]))
        columns = [Column(_(NON_STRUCTURAL.noun)), Column(_("Priority"), numeric=True), *map(column_for, fields)]
        rule = _(
            "Priority 1 comes first: items are ordered by consequence, then by vulnerability. "
            "This rule comes from PAHO's hospital guides, outside the sources of the methods."
        )
        blocks: list[Block] = [Table(columns, rows), Paragraph(rule, "muted")]
        pressing = sum(row.tone == "warn" for row in rows)
        if pressing:
            blocks.insert(0, Paragraph(_("Of high consequence (priority 1 to 3): {count}.", count=pressing), "warn"))
        for item in items:
            blocks += self._details(item, self._note_facts(NON_STRUCTURAL, item))
        return blocks

    def photo_sections(self) -> list[Section]:
        """Those not already shown beside their crack, non-structural item or question."""
        shown = {item["id"] for name in ("cracks", "non_structural") for item in items_in(self.survey, name)}
        photos = [
            block
            for subject, held in self.photos_of.items()
            if subject not in shown
            for block in _photo_blocks(
                [each for each in held if not (subject and each[1].get("question"))], self.names.get(str(subject), "")
            )
        ]
        title = _("Other photos ({count})", count=len(photos))
        return [Section("photos", title, [Photos(photos)], folded=True)] if photos else []

    def _condition_blocks(self) -> list[Block]:
        condition = self.survey.get("condition") or {}
        grade = damage_grade(self.survey)
        facts = [Fact(_("Damage grade"), _(GRADE_LABELS[grade]), GRADE_TONES.get(grade, "plain"))]
        if condition.get("findings") == [] and self.survey.get("cracks"):
            # "None found" would read as denying the cracks.
            condition = {**condition, "findings": [_("None besides the cracks")]}
        facts += facts_of(CONDITION, condition, ["condition"])
        category = condition.get("damage_category")
        if is_number(category) and category in CATEGORY_ACTIONS:
            tone: Tone = "bad" if category in EVACUATION_CATEGORIES else "plain"
            facts.append(
                Fact(
                    _("Action for that category, by the Chilean hospital study"),
                    _(CATEGORY_ACTIONS[int(category)]),
                    tone,
                )
            )
        return [Facts(facts)]

    def _crack_table(self, cracks: list[Crack]) -> Table:
        fields = filled_fields([field for field in CRACKS.fields if field.name in _CRACK_COLUMNS], cracks)
        rows = []
        for crack in cracks:
            grade = crack_grade(crack)
            places = [reference_text(self.names, crack[name]) for name in ("storey", "element") if crack.get(name)]
            cells = [
                self.names[crack["id"]],
                display(None, crack.get("width_mm")),
                _(GRADE_LABELS[grade]) if grade else NOTHING,
                ", ".join(places) or NOTHING,
                *self._cells(fields, crack),
            ]
            rows.append(Row(cells, GRADE_TONES.get(grade, "plain"), ["cracks", crack["id"]]))
        leading = [Column(_(CRACKS.noun)), Column(_("Width (mm)"), numeric=True), Column(_("Damage grade"))]
        return Table([*leading, Column(_("Where")), *map(column_for, fields)], rows)

    def _crack_details(self, crack: Crack) -> list[Block]:
        facts = []
        width, uncertainty = crack.get("width_mm"), crack.get("uncertainty_mm")
        if is_number(width) and is_number(uncertainty):
            measured = f"{format_number(width)} ± {format_number(uncertainty)} mm"
            facts.append(Fact(_("Width, with its uncertainty"), measured))
        doubt = grade_warning(crack)
        if doubt:
            facts.append(Fact(_("Damage grade"), doubt, "warn"))
        return self._details(crack, facts + self._note_facts(CRACKS, crack))

    def _details(self, item: Record, facts: list[Fact]) -> list[Block]:
        blocks: list[Block] = [Facts(facts)] if facts else []
        photos = _photo_blocks(self.photos_of.get(item["id"], []), measured=item.get("measured_photo"))
        if photos:
            blocks.append(Photos(photos))
        return [Heading(self.names[item["id"]]), *blocks] if blocks else []

    def _note_facts(self, items: Items, item: Record) -> list[Fact]:
        if not item.get("note"):
            return []
        return [Fact(_("Note"), display(None, item["note"]), address=[items.name, item["id"], "note"])]

    def _cells(self, fields: Sequence[Field], item: Record) -> list[str]:
        return [
            reference_text(self.names, item.get(field.name)) if isinstance(field, Reference) else cell_text(field, item)
            for field in fields
        ]


def photo_block(photo: PhotoEntry, caption: str) -> Photo:
    """A draft's photo may have no usable fingerprint yet: it then shows as one that has not arrived."""
    sha256 = photo["sha256"] if is_sha256(photo.get("sha256")) else "0" * 64
    return Photo(sha256, caption, draw_marks(photo), ["photos", photo["id"]])


def _photo_blocks(held: list[tuple[int, PhotoEntry]], subject: str = "", measured: object = None) -> list[Photo]:
    blocks = []
    for index, photo in held:
        parts = [name_of(PHOTOS, photo, index), subject, str(photo.get("caption") or "")]
        if photo["id"] == measured:
            parts.append(_("The width was measured on this photo"))
        blocks.append(photo_block(photo, " · ".join(filter(None, parts))))
    return blocks
