"""What was seen on the visit: its condition, non-structural items, and photos."""

from collections.abc import Sequence

from server.presentation.blocks import (
    Block,
    Column,
    Fact,
    Facts,
    Heading,
    Paragraph,
    Photos,
    Row,
    Section,
    Table,
)
from server.presentation.crack_sections import GRADE_TONES
from server.presentation.photos import photo_blocks, photos_by_subject
from server.presentation.records import (
    cell_text,
    column_for,
    facts_of,
    filled_fields,
    item_names,
    reference_text,
)
from survey_forms.domain.damage import (
    CATEGORY_ACTIONS,
    GRADE_LABELS,
    category_advice,
    damage_grade,
    seen_condition,
)
from survey_forms.domain.non_structural_priority import priority
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.describing import display
from survey_forms.i18n import _
from survey_forms.numbers import is_number
from survey_forms.schema.fields import Field, Reference
from survey_forms.schema.non_structural import CHECKLIST, NON_STRUCTURAL
from survey_forms.schema.observations import CATEGORY_LABELS, CONDITION
from survey_forms.types.results import Tone
from survey_forms.types.survey import NonStructuralItem, Record, SurveyDocument
from survey_forms.wording.conclusion import checklist_warning
from survey_forms.wording.earlier import answers

_LAST_HIGH_PRIORITY = 3


class Observations:
    """The sections of one survey, which share its items' names and who shows in which photo."""

    def __init__(self, survey: SurveyDocument) -> None:
        self.survey = survey
        self.names = item_names(survey)
        self.photos_of = photos_by_subject(survey)

    def damage_section(self, has_growing_cracks: bool) -> Section:
        blocks = self._condition_blocks(has_growing_cracks)
        blocks += [] if self.survey.get("cracks") else [Paragraph(_("No crack was recorded."), "muted")]
        return Section("damage", _("Observed damage"), blocks)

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
        given = self.survey.get("checklist") or {}
        rows = [
            Row(
                [_(field.label), display(field, given.get(field.name) or _("Not answered")), _(field.help)],
                "warn" if given.get(field.name) == "at_risk" else "plain",
                ["checklist", field.name],
            )
            for field in CHECKLIST.fields
        ]
        columns = [Column(_(NON_STRUCTURAL.noun)), Column(_("State")), Column(_("“Secured” means"))]
        table, warning = Table(columns, rows, _(CHECKLIST.label)), checklist_warning(self.survey)
        return ([Paragraph(warning, "warn"), table] if warning else [table]) if given or warning else []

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
            blocks += self._details(item)
        return blocks

    def photo_sections(self) -> list[Section]:
        """Those not already shown beside their crack, observation, non-structural item or question."""
        shown = {
            item["id"] for name in ("cracks", "observations", "non_structural") for item in items_in(self.survey, name)
        }
        photos = [
            block
            for subject, held in self.photos_of.items()
            if subject not in shown
            for block in photo_blocks(
                [each for each in held if not (subject and each[1].get("question"))], self.names.get(str(subject), "")
            )
        ]
        title = _("Other photos ({count})", count=len(photos))
        return [Section("photos", title, [Photos(photos)], folded=True)] if photos else []

    def _condition_blocks(self, has_growing_cracks: bool) -> list[Block]:
        condition = seen_condition(self.survey)
        grade = damage_grade(self.survey)
        facts = [Fact(_("Damage grade"), _(GRADE_LABELS[grade]), GRADE_TONES.get(grade, "plain"))]
        unseen = [name for _address, name, state in answers(self.survey) if state == "not_accessible"]
        if condition.get("findings") == [] and unseen:
            condition = {**condition, "findings": [_("None that is new")]}
        elif condition.get("findings") == [] and self.survey.get("cracks"):
            # "None found" would read as denying the cracks.
            condition = {**condition, "findings": [_("None besides the cracks")]}
        facts += facts_of(CONDITION, condition, ["condition"])
        facts += [Fact(_("Not seen, and counted as before"), "; ".join(unseen), "warn")] if unseen else []
        category, last = condition.get("damage_category"), get(self.survey, ["earlier", "damage_category"])
        if category is None and last in CATEGORY_LABELS:
            text = _("Not answered. Last time: {value}", value=_(CATEGORY_LABELS[last]))
            facts.append(Fact(_("Observed damage category"), text, "warn", ["condition", "damage_category"]))
        if is_number(category) and category in CATEGORY_ACTIONS:
            action, tone = category_advice(self.survey, int(category), has_growing_cracks)
            facts.append(Fact(_("Action for that category, by the Chilean hospital study"), action, tone))
        return [Facts(facts)]

    def _details(self, item: NonStructuralItem) -> list[Block]:
        blocks: list[Block] = []
        if item.get("note"):
            address = ["non_structural", item["id"], "note"]
            blocks.append(Facts([Fact(_("Note"), display(None, item["note"]), address=address)]))
        if photos := photo_blocks(self.photos_of.get(item["id"], [])):
            blocks.append(Photos(photos))
        return [Heading(self.names[item["id"]]), *blocks] if blocks else []

    def _cells(self, fields: Sequence[Field], item: Record) -> list[str]:
        return [
            reference_text(self.names, item.get(field.name)) if isinstance(field, Reference) else cell_text(field, item)
            for field in fields
        ]
