"""`grieta assess`: the outcome and indices of one survey file, with no server and no data folder."""

import json
from pathlib import Path
from typing import Any, NoReturn

import click

from server.cli.table_options import advice, table_choices, table_options
from survey_forms.i18n import LANGUAGES, _
from survey_forms.types.problems import Problem
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument

INVALID_INPUT = 2


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print the result document instead of tables.")
@click.option(
    "--elements",
    type=click.Path(path_type=Path),
    metavar="TABLE",
    help="A CSV or XLSX table that replaces the elements of the levels that it lists.",
)
@table_options
@click.option(
    "--alternative",
    "others",
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="OTHER",
    help="Another survey file to compare with, as it is written. May be repeated.",
)
@click.option("--full", is_flag=True, help="Also print the advice, the arithmetic and the assumptions.")
@click.option("--lang", "language", type=click.Choice(list(LANGUAGES)), default="en", show_default=True)
def assess(
    file: Path,
    as_json: bool,
    elements: Path | None,
    full: bool,
    language: str,
    others: tuple[Path, ...] = (),
    **options: Any,
) -> None:
    """Give the outcome and the indices of a survey FILE.

    An invalid survey exits with status 2 and lists its problems.
    """
    from server import methods
    from server.languages import use_language

    with use_language(language):
        survey = _read(file, elements, options)
        result = methods.assess(survey)
        proposals = [(path.stem, other, methods.assess(other)) for path in others for other in [_read(path, None, {})]]
        if as_json:
            whole = {"as_built": result, "alternatives": [each[2] for each in proposals]} if others else result
            click.echo(json.dumps(whole, indent=1, allow_nan=False))
        else:
            click.echo(_compared(survey, result, proposals) if others else _text(survey, result, full))


def _compared(
    survey: SurveyDocument, result: ResultDocument, proposals: list[tuple[str, SurveyDocument, ResultDocument]]
) -> str:
    from server.presentation.comparison import Case, comparison_sections
    from server.presentation.text import render_text

    return render_text(comparison_sections(Case(_("As it is"), survey, result), [Case(*each) for each in proposals]))


def _read(file: Path, elements: Path | None, options: dict[str, Any]) -> SurveyDocument:
    """The valid survey. Warnings go to standard error, so that the result can be piped."""
    from server.exchange.errors import FileError
    from server.exchange.formats.survey_file import read_survey_file
    from survey_forms.checks.drafts import shape_problems
    from survey_forms.checks.validation import validate

    try:
        survey = read_survey_file(file)
    except FileError as error:
        _refuse(f"{file}: {error}")
    if elements and not shape_problems(survey):
        survey = _with_table(survey, elements, options)
    problems = validate(survey)
    errors = [_line(problem) for problem in problems if problem["severity"] == "error"]
    for problem in problems:
        if problem["severity"] != "error":
            click.echo(_("Warning: {text}", text=_line(problem)), err=True)
    if errors:
        _refuse("\n  ".join([_("{file} cannot be assessed:", file=file), *errors]))
    return survey


def _with_table(survey: SurveyDocument, table: Path, options: dict[str, Any]) -> SurveyDocument:
    from server.exchange.errors import FileError
    from server.exchange.reading import read_path
    from server.exchange.tables.element_table import COLUMNS, apply_element_table
    from server.exchange.tables.reader import MAX_TABLE_BYTES

    choices = table_choices(options, [column.name for column in COLUMNS if column.label])
    try:
        change = apply_element_table(survey, read_path(table, MAX_TABLE_BYTES), choices)
    except FileError as error:
        _refuse(f"{table}: {error}{advice(choices)}")
    for note in change.notes:
        click.echo(f"{table}: {note}", err=True)
    return change.survey


def _line(problem: Problem) -> str:
    from server.presentation.text import printable

    return printable(f"{problem['path']}: {problem['message']} [{problem['code']}]".removeprefix(": "))


def _refuse(message: str) -> NoReturn:
    click.echo(message, err=True)
    raise SystemExit(INVALID_INPUT)


def _text(survey: SurveyDocument, result: ResultDocument, full: bool) -> str:
    from server.presentation import method_sections
    from server.presentation.text import printable, render_text

    sections = method_sections.leading_sections(survey, result) + method_sections.further_sections(survey, result)
    if full:
        sections += method_sections.advice_sections(survey, result)
        sections += method_sections.arithmetic_sections(survey, result)
    title = printable(f"{survey['facility']['name']} · {survey['block']} · {survey['surveyed_on']}")
    return f"{title}\n\n{render_text(sections)}"


commands = [assess]
