"""A programme's own form, as a survey carries it."""

from typing import Any, TypedDict

# A number or a text, or a list of an operation and its arguments: ["<", ["ref", "hours"], 24].
Expression = Any
# By language.
Words = dict[str, str]


class Question(TypedDict, total=False):
    """Groups and repeats are questions too. `parent` is the nearest of either, and `repeat` the one that it is in."""

    name: str
    type: str
    parent: str
    repeat: str
    label: Words
    hint: Words
    required_message: Words
    constraint_message: Words
    relevant: Expression
    required: Expression
    constraint: Expression
    calculation: Expression
    default: Expression
    choice_filter: Expression
    repeat_count: Expression
    choices: str
    multiline: bool


class ChoiceRow(TypedDict):
    name: str
    label: Words
    columns: dict[str, str]


class FormDefinition(TypedDict):
    """`name` is the same in all versions. The first of the `languages` stands in for any that a text lacks."""

    name: str
    title: str
    version: str
    languages: list[str]
    questions: list[Question]
    choices: dict[str, list[ChoiceRow]]


class FormSection(TypedDict, total=False):
    """Each answer is a further key, `q_NAME`, and each repeat a list of items, `r_NAME`."""

    id: str
    definition: FormDefinition
    filled_on: str
    filled_by: str
