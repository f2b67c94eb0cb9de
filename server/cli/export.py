"""grieta export and grieta report."""

from pathlib import Path
from typing import Any

import click

from server.atomic_files import whole_file
from server.cli.filters import chosen_filter, filter_options
from server.cli.options import data_option, language_option, open_store, terminal_progress
from server.languages import use_language
from server.store.actors import COMMAND_LINE
from survey_forms.i18n import DEFAULT_LANGUAGE

output_option = click.option(
    "--output", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The file to write."
)


@click.command()
@click.option(
    "--format",
    "format_",
    required=True,
    type=click.Choice(["xlsx", "csv", "geojson", "json", "photos"]),
    help="photos gives a ZIP with an index.",
)
@output_option
@filter_options
@click.option("--with-photos", is_flag=True, help="Put the photos in a JSON export.")
@language_option("en", "Of a workbook's labels. A Spanish CSV has semicolons and decimal commas.")
@data_option
def export(format_: str, output: Path, with_photos: bool, language: str, data: Path, **options: Any) -> None:
    """Write the surveys, the facilities, the lists of blocks or the cracks' readings to a file, most pressing first."""
    from server.exchange.exports import exporting, readings
    from server.exchange.exports.blocks import export_blocks
    from server.exchange.exports.facilities import export_facilities
    from server.store.facilities.listing import FacilityFilter

    if with_photos and format_ != "json":
        raise click.UsageError("--with-photos needs --format json.")
    if options["by"] in ("facility", "block") and (with_photos or format_ == "photos"):
        raise click.UsageError("Photos belong to surveys: leave out --by.")
    if options["by"] == "reading" and format_ not in readings.FORMATS:
        raise click.UsageError("--by reading needs --format csv or xlsx.")
    with open_store(data, create=False) as store:
        show = {"json": "all", "photos": "visits"}.get(format_, "current")
        filters = chosen_filter(store, options, show, closed="no" if options["by"] == "block" else "too")
        with whole_file(output) as file, use_language(language), terminal_progress("Exporting") as progress:
            if isinstance(filters, FacilityFilter) and options["by"] == "block":
                written = f"Blocks: {export_blocks(store, format_, file, filters, COMMAND_LINE, progress)}"
            elif isinstance(filters, FacilityFilter):
                written = f"Facilities: {export_facilities(store, format_, file, filters, COMMAND_LINE, progress)}"
            elif options["by"] == "reading":
                written = f"Readings: {readings.export_readings(store, format_, file, filters, COMMAND_LINE, progress)}"
            else:
                written = (
                    f"Surveys: {exporting.export(store, format_, file, filters, COMMAND_LINE, with_photos, progress)}"
                )
    click.echo(f"Exported to {output}. {written}.")


@click.command()
@click.argument("survey_id", required=False)
@output_option
@click.option("--revision", metavar="ID", help="An earlier revision, such as the one that was approved.")
@click.option("--facility", metavar="CODE_OR_ID", help="The report of a facility, with all its blocks.")
@click.option("--programme", is_flag=True, help="The report of the facilities that the filters select.")
@click.option(
    "--all",
    "batch",
    type=click.Choice(["pdf", "docx"]),
    is_flag=False,
    flag_value="pdf",
    help="A ZIP of every report that the filters select, as PDF unless docx is given.",
)
@click.option(
    "--annex",
    "annexes",
    multiple=True,
    type=click.Choice(["advice", "methods", "data", "arithmetic", "all"]),
    help="Add this to a block's report. May be repeated.",
)
@filter_options
@language_option(DEFAULT_LANGUAGE)
@data_option
def report(
    survey_id: str | None,
    output: Path,
    revision: str | None,
    language: str,
    data: Path,
    facility: str | None = None,
    programme: bool = False,
    batch: str | None = None,
    annexes: tuple[str, ...] = (),
    **options: Any,
) -> None:
    """Write the report of a survey, a facility or the programme. It is a PDF, unless the output ends in .docx."""
    from server.exchange import report as reports
    from server.exchange.report.batch import write_reports
    from server.presentation.brief import ANNEXES
    from server.store.facilities.listing import FacilityFilter
    from server.store.facilities.records import by_code_or_id
    from server.store.surveys import get_survey

    extension, annexes = output.suffix.lower(), tuple(ANNEXES) if "all" in annexes else annexes
    if extension == ".zip" and not (survey_id or facility or programme):
        batch = batch or "pdf"
    if sum(map(bool, (survey_id, facility, programme, batch))) != 1:
        raise click.UsageError("Name one of: a survey's id, --facility, --programme or --all.")
    if (revision and not survey_id) or (
        (survey_id or facility) and any(options[name] for name in options if name != "by")
    ):
        raise click.UsageError("--revision goes with a survey's id, and the filters with --programme or --all.")
    if extension in ((".pdf", ".docx") if batch else (".zip", ".doc", ".odt")):
        raise click.UsageError("The output of --all ends in .zip, and that of one report in .pdf or .docx.")
    if options["by"] in ("reading", "block"):
        raise click.UsageError("Reports are by survey or by facility.")
    kind = "docx" if extension == ".docx" else "pdf"
    with open_store(data, create=False) as store:
        # Asked here, so that a refusal is in the command line's language and not the report's.
        with store.read() as session:
            subject = get_survey(session, survey_id) if survey_id else facility and by_code_or_id(session, facility)
        filters = chosen_filter(store, options | ({"by": "facility"} if programme else {}), show="current", closed="no")
        with whole_file(output) as file, use_language(language):
            if batch:
                with terminal_progress("Reports") as progress:
                    count = write_reports(store, filters, file, COMMAND_LINE, batch, progress, annexes)
                click.echo(f"Reports: {count}.")
            elif survey_id:
                reports.write_report(store, survey_id, file, COMMAND_LINE, revision, kind, annexes)
            elif subject:
                reports.write_facility_report(store, subject.id, file, COMMAND_LINE, kind)
            elif isinstance(filters, FacilityFilter):
                reports.write_programme_report(store, filters, file, COMMAND_LINE, kind)
    click.echo(f"Wrote {output}.")


commands = [export, report]
