"""`grieta facility`: the register."""

import sys
from pathlib import Path

import click

from server.cli.options import data_option, open_store
from server.exchange.errors import at_most_a_page


@click.group()
def facility() -> None:
    """Load the register of facilities."""


@facility.command("import")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="FIELD=HEADING",
    help="Read a field from this column, or with FIELD= from none. The fields are name, code, locality, block, "
    "latitude, longitude, zone, soil, note, surveyor, region, type, level, beds and closed.",
)
@click.option("--dry-run", is_flag=True, help="Show what would change, and store nothing.")
@click.option("--yes", is_flag=True, help="On a terminal, do not ask before changing what is on record.")
@data_option
def import_register(file: Path, columns: tuple[str, ...], dry_run: bool, yes: bool, data: Path) -> None:
    """Load a register or a list of facilities from a CSV or XLSX FILE.

    Every change is listed first, and nothing is erased. Rows with errors are left out, and the exit status is then 1.
    """
    from server.exchange.reading import read_path
    from server.exchange.register import changes_in_words, plan_summary, read_register
    from server.exchange.tables.reader import MAX_TABLE_BYTES, NoHeader
    from server.presentation.text import printable
    from server.store.facilities.register import load_register, plan_register

    chosen, content = _chosen_columns(columns), read_path(file, MAX_TABLE_BYTES)
    with open_store(data) as store:
        with store.read() as session:
            try:
                reading = read_register(session, content, chosen)
            except NoHeader as error:
                advice = f"Name columns with --column FIELD=HEADING. The file has: {', '.join(error.titles)}"
                raise click.ClickException(f"{error}\n{printable(advice)}") from error
            plan = plan_register(session, reading.entries)
        lines = [f"{name} ← {heading}" for name, heading in reading.mapping.items()]
        lines += [f"Kept as text: {', '.join(reading.ignored_columns)}"] if reading.ignored_columns else []
        lines += [f"Row {row}, {name}: {what}: {old} → {new}" for row, name, what, old, new in changes_in_words(plan)]
        click.echo("\n".join(map(printable, [*lines, plan_summary(plan)])))
        for label, problems in (("Warning", reading.warnings), ("Left out", reading.problems)):
            for problem in at_most_a_page(problems):
                click.echo(printable(f"{label}: {problem}"), err=True)
        if plan.changed and sys.stdin.isatty() and not (yes or dry_run):
            click.confirm("Make these changes?", abort=True)
        if not dry_run:
            with store.write() as session:
                load_register(session, reading.entries, None)
    click.echo("Nothing was stored." if dry_run else f"Loaded {file}. Facilities: {len(plan.facilities)}.")
    if reading.problems:
        raise SystemExit(1)


def _chosen_columns(columns: tuple[str, ...]) -> dict[str, str]:
    from server.exchange.tables.facility_list import FIELDS

    names, chosen = [field.name for field in FIELDS], {}
    for column in columns:
        name, equals, heading = (part.strip() for part in column.partition("="))
        if not equals or name not in names:
            raise click.UsageError(f"--column takes FIELD=HEADING, where FIELD is one of: {', '.join(names)}.")
        chosen[name] = heading
    return chosen


commands = [facility]
