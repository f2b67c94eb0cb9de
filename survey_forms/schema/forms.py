"""The sections that a programme adds. Each carries its form, so that it can be read wherever the survey goes."""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.limits import MAX_FORMS, MAX_REPEAT_ROWS
from survey_forms.schema.fields import Date, Definition, Items, Text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.schema.fields import Field
    from survey_forms.types.survey import Record

REPEAT = "r_"
_ANY_REPEAT = Items("", N_("Rows"), noun=N_("Row"), limit=MAX_REPEAT_ROWS, fields=[])


class _Forms(Items):
    holds_answers = True
    # A tablet fetches the code for forms only once it meets one.
    is_readable = True

    def field(self, name: str) -> Field | None:
        """Enough to edit and merge with."""
        return _ANY_REPEAT if name[:2] == REPEAT else Items.field(self, name)

    def of(self, item: Record | None) -> Items:
        if not (item and self.is_readable):
            return self
        from survey_forms.schema.questions.questionnaire import questionnaire_of

        form = questionnaire_of(item)
        return form.declaration(self.fields) if form else self


FORMS = _Forms(
    "forms",
    N_("The programme's questions"),
    noun=N_("Form"),
    limit=MAX_FORMS,
    internal=True,
    since=2,
    fields=[
        Definition("definition", N_("Form"), required=True, internal=True),
        Date("filled_on", N_("Last filled in on"), internal=True, merges="later"),
        Text("filled_by", "", hidden=True, since=3),
    ],
)
