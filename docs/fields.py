"""Writes the manual's table of fields from their declarations: python -m docs.fields"""

from collections.abc import Iterator
from pathlib import Path

from survey_forms.schema.fields import Choice, ChoiceSet, Date, Field, Flag, Group, Number, NumberList, Reference
from survey_forms.schema.survey import SURVEY

PAGE = Path(__file__).parent / "fields.md"
_KINDS = {NumberList: "numbers", Number: "", Flag: "boolean", Date: "YYYY-MM-DD", Reference: "id"}
_SINCE = {2: "²", 3: "³"}
# For what no form shows, and so has no label.
_MEANINGS = {
    "last_crack": "The highest number given, once its item is gone",
    "last_observation": "As `last_crack`",
    "last_element": "As `last_crack`",
    "number": "Its number, if not its place",
    "follows": "Given by the drawing",
    "axis_ids_x": "Each axis's number for life",
    "axis_ids_y": "As `axis_ids_x`",
    "modelled_sections_m2": "Walls in X and Y, and columns, when its stiffness was entered",
}
_LEAD = """# Fields

Made from `survey_forms/schema` by `python -m docs.fields`. A field is a number, in the unit that ends its name, unless
its row says otherwise. A * marks what is needed to submit, where it applies; ² and ³ the format that added it.
"""


def _values(field: Field) -> str:
    if isinstance(field, Group):
        return "list" if field.holds_items else "object"
    if isinstance(field, Choice):
        variants = [each for each in (field.variants or {}).values() if isinstance(each, Choice)] or [field]
        later = field.options_since or {}
        options = ", ".join(
            dict.fromkeys(
                f"`{option}`{_SINCE.get(later.get(option, 1), '')}" for each in variants for option in each.options
            )
        )
        return f"any of {options}" if isinstance(field, ChoiceSet) else options
    return next((words for kind, words in _KINDS.items() if isinstance(field, kind)), "text")


def _tables(group: Group, path: str) -> Iterator[str]:
    yield f"\n## {path or 'The survey'}\n\n| Field | Holds |\n|---|---|"
    for field in group.fields:
        default = "" if field.default is None else f" (default {str(field.default).lower()})"
        holds = ": ".join(filter(None, [field.label or _MEANINGS.get(field.name), _values(field)]))
        marks = "*" * field.required + _SINCE.get(max(field.since, group.since), "")
        yield f"| `{field.name}`{marks} | {holds or 'number'}{default} |"
    for part in group.subgroups:
        # The methods' page has those of the studies.
        if part.name != "studies":
            yield from _tables(part, f"{path}.{part.name}".lstrip("."))


def page() -> str:
    return "\n".join([_LEAD.strip(), *_tables(SURVEY, ""), ""])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
