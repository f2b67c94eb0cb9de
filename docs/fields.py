"""Writes the manual's table of fields from their declarations: python -m docs.fields"""

from collections.abc import Iterator
from pathlib import Path

from survey_forms.schema.fields import Choice, ChoiceSet, Date, Field, Flag, Group, Number, NumberList, Reference
from survey_forms.schema.survey import SURVEY

PAGE = Path(__file__).parent / "fields.md"
_KINDS = {NumberList: "numbers", Number: "number", Flag: "true, false", Date: "YYYY-MM-DD", Reference: "an id"}
_LEAD = """# Fields

Made from `survey_forms/schema` by `python -m docs.fields`. A `*` marks what is needed to submit, where it applies.
[Reference](reference.md#documents) has the rules.
"""


def _values(field: Field) -> str:
    if isinstance(field, Group):
        return "list" if field.holds_items else "object"
    if isinstance(field, Choice):
        variants = [each for each in (field.variants or {}).values() if isinstance(each, Choice)] or [field]
        options = ", ".join(dict.fromkeys(f"`{option}`" for each in variants for option in each.options))
        return f"any of {options}" if isinstance(field, ChoiceSet) else options
    return next((words for kind, words in _KINDS.items() if isinstance(field, kind)), "text")


def _tables(group: Group, path: str) -> Iterator[str]:
    yield f"\n## {path or 'The survey'}\n\n| Field | Meaning | Values | Format |\n|---|---|---|---|"
    for field in group.fields:
        default = "" if field.default is None else f"; by default {str(field.default).lower()}"
        later = "".join(f"; `{option}`, {since}" for option, since in (field.options_since or {}).items())
        since = f"{max(field.since, group.since)}{later}"
        yield f"| `{field.name}`{'*' * field.required} | {field.label} | {_values(field)}{default} | {since} |"
    for part in group.subgroups:
        # The methods' page has those of the studies.
        if part.name != "studies":
            yield from _tables(part, f"{path}.{part.name}".lstrip("."))


def page() -> str:
    return "\n".join([_LEAD.strip(), *_tables(SURVEY, ""), ""])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
