"""The flags that settle how a table is read, and naming them when a reader has a question."""

import shlex
from typing import TYPE_CHECKING, Any

import click

from server.cli.options import Command

if TYPE_CHECKING:
    from server.exchange.tables.choices import Choices

_OPTIONS = (
    click.option("--sheet", metavar="NAME", help="The sheet that holds the table."),
    click.option("--header-row", type=click.IntRange(1), metavar="N", help="The row that holds its headings."),
    click.option(
        "--column",
        multiple=True,
        metavar="FIELD=HEADING",
        help="Read a field from this column, or with FIELD= from none.",
    ),
    click.option("--unit", multiple=True, metavar="FIELD=UNIT", help="The unit of a field's column."),
    click.option("--choose", multiple=True, metavar="KEY=ANSWER", help="Answer a question. A refusal gives the keys."),
)


def table_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def table_choices(options: dict[str, Any], fields: list[str]) -> "Choices":
    from server.exchange.tables.choices import Choices

    given = {
        key: str(options[name]) for key, name in (("sheet", "sheet"), ("header", "header_row")) if options.get(name)
    }
    for kind in ("column", "unit", "choose"):
        for text in options.get(kind, ()):
            name, equals, value = text.rpartition("=") if kind == "choose" else text.partition("=")
            if not equals or (kind != "choose" and name.strip() not in fields):
                raise click.UsageError(f"--{kind} takes a name, = and a value. The fields are: {', '.join(fields)}.")
            given[name.strip() if kind == "choose" else f"{kind}.{name.strip()}"] = value.strip()
    return Choices(given)


def advice(choices: "Choices") -> str:
    """The flags that would settle what is open, to follow a refusal."""
    from server.presentation.text import printable

    lines = []
    for question in choices.open_questions:
        lines.append(question.text)
        lines += [
            f"  --choose {shlex.quote(f'{question.key}={code}')}  ({label})" for code, label in question.options.items()
        ]
    for prefix, table in choices.tables.items():
        if table.titles and any(each.required and each.name not in table.headings for each in table.columns):
            flag = f"--choose {prefix}column." if prefix else "--column "
            lines.append(f"Name columns with {flag}FIELD=HEADING. The file has: {', '.join(table.titles)}")
    return "".join(f"\n{printable(line)}" for line in lines)
