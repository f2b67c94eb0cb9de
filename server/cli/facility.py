"""`grieta facility`: the register."""

import sys
from pathlib import Path
from typing import Any

import click

from server.cli.options import data_option, open_store
from server.cli.table_options import advice, table_choices, table_options
from server.exchange.errors import FileError, at_most_a_page
from server.store.actors import COMMAND_LINE


@click.group()
def facility() -> None:
    """Load the register of facilities."""


@facility.command("import")
@click.argument("file", type=click.Path(path_type=Path))
@table_options
@click.option("--dry-run", is_flag=True, help="Show what would change, and store nothing.")
@click.option("--yes", is_flag=True, help="On a terminal, do not ask before changing what is on record.")
@data_option
def import_register(file: Path, dry_run: bool, yes: bool, data: Path, **options: Any) -> None:
    """Load a register or a list of facilities from a CSV or XLSX FILE.

    Every change is listed first, and nothing is erased. Rows with errors are left out, and the exit status is then 1.
    The fields are name, code, locality, block, latitude, longitude, zone, soil, note, surveyor, region, type, level,
    beds and closed.
    """
    from server.exchange.reading import read_path
    from server.exchange.register import changes_in_words, plan_summary, read_register
    from server.exchange.tables.facility_list import FIELDS
    from server.exchange.tables.reader import MAX_TABLE_BYTES
    from server.presentation.text import printable
    from server.workflow.facilities.register import load_register, plan_register

    choices, content = table_choices(options, [field.name for field in FIELDS]), read_path(file, MAX_TABLE_BYTES)
    with open_store(data) as store:
        with store.read() as session:
            try:
                reading = read_register(session, content, choices)
            except FileError as error:
                raise click.ClickException(f"{error}{advice(choices)}") from error
            plan = plan_register(session, reading.entries)
        [table] = choices.tables.values()
        lines = [*(f"{name} ← {heading.text}" for name, heading in table.headings.items()), *table.remarks]
        lines += [f"Kept as text: {', '.join(reading.ignored_columns)}"] if reading.ignored_columns else []
        lines += [f"Row {row}, {name}: {what}: {old} → {new}" for row, name, what, old, new in changes_in_words(plan)]
        click.echo("\n".join(map(printable, [*lines, plan_summary(plan)])))
        for label, problems in (("Warning", reading.warnings), ("Left out", [*table.left_out, *reading.problems])):
            for problem in at_most_a_page(problems):
                click.echo(printable(f"{label}: {problem}"), err=True)
        click.echo(advice(choices), err=True, nl=bool(choices.open_questions))
        if plan.changed and sys.stdin.isatty() and not (yes or dry_run):
            click.confirm("Make these changes?", abort=True)
        facilities = len(plan.facilities)
        # It is made again under the lock, and is large.
        del plan
        if not dry_run:
            with store.write() as session:
                load_register(session, reading.entries, file.name, COMMAND_LINE)
    click.echo("Nothing was stored." if dry_run else f"Loaded {file}. Facilities: {facilities}.")
    if reading.problems:
        raise SystemExit(1)


commands = [facility]
