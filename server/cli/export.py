"""grieta export and grieta report."""

from pathlib import Path

import click

from server.atomic_files import whole_file
from server.cli.options import data_option, open_store
from server.languages import use_language
from survey_forms.i18n import DEFAULT_LANGUAGE, LANGUAGES
from survey_forms.states import OUTCOME_LABELS, STATE_LABELS

output_option = click.option(
    "--output", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The file to write."
)


@click.command()
@click.option("--format", "format_", required=True, type=click.Choice(["xlsx", "csv", "geojson", "json"]))
@output_option
@click.option("--search", default="", help="Only surveys whose facility, code, locality or block has these words.")
@click.option("--outcome", type=click.Choice([*OUTCOME_LABELS, "none"]))
@click.option("--verdict", type=click.Choice(["uncertain", "safe", "none"]), help="That of Hirosawa's index alone.")
@click.option("--state", type=click.Choice(list(STATE_LABELS)))
@click.option("--urgent", is_flag=True, help="Only urgent cases.")
@click.option("--surveyor", metavar="NAME", help="Only this account's surveys.")
@click.option(
    "--show",
    type=click.Choice(["current", "visits", "archived", "all"]),
    help="Each block's latest visit, earlier visits too, the archive, or all. [default: visits; all for JSON]",
)
@click.option("--with-photos", is_flag=True, help="Put the photos in a JSON export.")
@click.option(
    "--language",
    type=click.Choice(list(LANGUAGES)),
    default="en",
    show_default=True,
    help="Of a workbook's labels. A Spanish CSV has semicolons and decimal commas.",
)
@data_option
def export(
    format_: str,
    output: Path,
    search: str,
    verdict: str | None,
    state: str | None,
    urgent: bool,
    surveyor: str | None,
    show: str | None,
    with_photos: bool,
    language: str,
    data: Path,
    outcome: str | None = None,
) -> None:
    """Write the surveys and their results to a file, most pressing first."""
    from server.exchange.exports import exporting
    from server.store.accounts import find_user
    from server.store.portfolio import SCOPES, PortfolioFilter

    if with_photos and format_ != "json":
        raise click.UsageError("--with-photos needs --format json.")
    with open_store(data, create=False) as store:
        with store.read() as session:
            account = find_user(session, surveyor) if surveyor else None
        if surveyor and account is None:
            raise click.ClickException(f"There is no account named {surveyor}.")
        archived, earlier_visits = SCOPES[show or ("all" if format_ == "json" else "visits")]
        filters = PortfolioFilter(
            search, verdict, state, urgent, account.id if account else None, archived, earlier_visits, outcome
        )
        with whole_file(output) as file, use_language(language):
            count = exporting.export(store, format_, file, filters, None, with_photos)
    click.echo(f"Exported to {output}. Surveys: {count}.")


@click.command()
@click.argument("survey_id")
@output_option
@click.option("--revision", metavar="ID", help="An earlier revision, such as the one that was approved.")
@click.option("--language", type=click.Choice(list(LANGUAGES)), default=DEFAULT_LANGUAGE, show_default=True)
@data_option
def report(survey_id: str, output: Path, revision: str | None, language: str, data: Path) -> None:
    """Write a survey's PDF report."""
    from server.exchange.report import write_report
    from server.store.surveys import get_survey

    with open_store(data, create=False) as store:
        with store.read() as session:
            # Asked here, so that the refusal is in the command line's language and not the report's.
            get_survey(session, survey_id)
        with whole_file(output) as file, use_language(language):
            write_report(store, survey_id, file, revision_id=revision)
    click.echo(f"Wrote {output}.")


commands = [export, report]
