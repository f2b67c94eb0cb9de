"""`grieta form`: a programme's own questions."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from server.cli.options import data_option, open_store
from server.store.actors import COMMAND_LINE

if TYPE_CHECKING:
    from server.exchange.xlsform.reading import Reading


@click.group()
def form() -> None:
    """Add a programme's own questions, from an XLSForm."""


@form.command()
@click.argument("file", type=click.Path(path_type=Path))
def check(file: Path) -> None:
    """Report what of an XLSForm cannot be used. The exit status is 1 if a question would be left out."""
    if _report(file).left_out:
        raise SystemExit(1)


@form.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--without-unsupported", is_flag=True, help="Publish it without the questions that cannot be used.")
@data_option
def add(file: Path, without_unsupported: bool, data: Path) -> None:
    """Publish an XLSForm as a section of new surveys. It replaces the published version of the same form_id."""
    from server.presentation.text import printable
    from server.store.forms import changes_of_meaning, publish

    reading = _report(file)
    if reading.left_out and not without_unsupported:
        raise click.ClickException("Nothing was published. Mend the file, or add --without-unsupported.")
    with open_store(data) as store, store.write() as session:
        for line in changes_of_meaning(session, reading.definition):
            click.echo(printable(f"Note: {line}"))
        publish(session, reading.definition, COMMAND_LINE, (file.name, file.read_bytes()))
    click.echo("Published. Tablets add it to new surveys after their next sync.")


def _report(file: Path) -> "Reading":
    from server.exchange.reading import read_path
    from server.exchange.xlsform.reading import read_xlsform
    from server.exchange.xlsform.workbook import MAX_XLSFORM_BYTES
    from server.presentation.text import printable

    reading = read_xlsform(read_path(file, MAX_XLSFORM_BYTES), file.name)
    definition = reading.definition
    lines = [f"Left out: {problem}" for problem in reading.left_out] + [f"Note: {each}" for each in reading.remarks]
    lines.append(f"{definition['title']}: {len(definition['questions'])} rows can be used.")
    click.echo("\n".join(map(printable, lines)))
    return reading


commands = [form]
