"""grieta import."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from server.cli.options import data_option, open_store
from server.cli.table_options import advice, table_choices
from server.exchange.errors import FileError
from server.exchange.reading import opened
from server.store.actors import COMMAND_LINE

if TYPE_CHECKING:
    from server.exchange.tables.choices import Choices
    from server.store.database import Store

_MAX_CHANGES = 100


@click.command("import")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--choose", multiple=True, metavar="KEY=ANSWER", help="Answer a question about a workbook.")
@click.option("--yes", is_flag=True, help="Let a workbook correct surveys that are on record.")
@data_option
def import_files(files: tuple[Path, ...], data: Path, choose: tuple[str, ...] = (), yes: bool = False) -> None:
    """Take in rescue files, JSON exports, survey files or workbooks of surveys.

    Each file is imported whole or not at all, and importing it again changes nothing.
    """
    refused = False
    with open_store(data) as store:
        for path in files:
            try:
                lines = _take(store, path, choose, yes)
            except FileError as error:
                refused = True
                click.echo(f"{path} was not imported. {error}", err=True)
            else:
                click.echo(f"{path}: " + "\n  ".join(lines))
    if refused:
        raise SystemExit(1)


def _take(store: "Store", path: Path, choose: tuple[str, ...], yes: bool) -> list[str]:
    from server.exchange.importing import import_file
    from server.exchange.table_kinds import IsTable

    try:
        with opened(path) as stream:
            summary = import_file(store, stream, COMMAND_LINE)
    except IsTable as table:
        if table.kind != "workbook":
            raise
        return _take_workbook(store, path.name, table.data, table_choices({"choose": choose}, []), yes)
    return [str(summary), *summary.notes]


def _take_workbook(store: "Store", name: str, content: bytes, choices: "Choices", yes: bool) -> list[str]:
    from server.exchange.workbook.reading import read_workbook
    from server.presentation.text import printable
    from server.review.survey.effects import effects_of
    from server.store.errors import Invalid
    from server.workflow.table_imports import take_changes

    with store.read() as session:
        try:
            reading = read_workbook(session, content, choices)
        except FileError as error:
            raise FileError(f"{error}{advice(choices)}") from error
        lines = [str(reading), *(note for table in choices.tables.values() for note in table.notes()), *reading.notes]
    for effect in effects_of(store, reading.changes, COMMAND_LINE, _MAX_CHANGES):
        changes = [*effect.figures, *(effect.changes.shown if effect.changes else ())]
        lines += [effect.name, *(f"  {each.place}: {each.before} → {each.after}" for each in changes)]
        lines += [f"  {line}" for line in (*effect.warnings, *effect.lacks)]
    lines = [printable(line) for line in lines]
    if not yes and any(change.parent_id for change in reading.changes):
        raise FileError("\n  ".join([*lines, "To make these corrections, add --yes."]))
    try:
        with store.write() as session:
            take_changes(session, reading.changes, name, COMMAND_LINE)
    except Invalid as error:
        raise FileError(error.message) from error
    return lines


commands = [import_files]
