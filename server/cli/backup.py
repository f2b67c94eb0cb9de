"""grieta backup, restore and check."""

from pathlib import Path

import click

from server.cli.options import data_option, open_store, terminal_progress
from server.store.actors import COMMAND_LINE


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Replace FILE if it exists, unless a photo has been lost since.")
@data_option
def backup(file: Path, replace: bool, data: Path) -> None:
    """Copy the database and the photos into one ZIP file. The server may be running."""
    from server.store import audit
    from server.workflow.transfer.backup import save_backup

    if file.exists() and not replace:
        raise click.ClickException(f"{file} exists. Choose another name, or add --replace.")
    with open_store(data, create=False) as store:
        with terminal_progress("Photos") as progress:
            saved, report = save_backup(store, file, progress)
        click.echo(f"Backed up to {saved}. Surveys: {report.surveys}. Photos: {report.photos}.")
        audit.record_reading(store, "backed_up", COMMAND_LINE, surveys=report.surveys, photos=report.photos)
    if report.lost_photos:
        message = (
            f"Photos left out of {saved} as missing or damaged: {len(report.lost_photos)}. grieta check lists them."
        )
        raise click.ClickException(message if saved == file else f"{message}\n{file} was kept: it may hold them.")


@click.command()
@click.argument("file", type=click.Path(exists=True, path_type=Path))
@click.option("--skip-damaged-photos", is_flag=True, help="Restore the rest when some of the photos are damaged.")
@data_option
def restore(file: Path, skip_damaged_photos: bool, data: Path) -> None:
    """Unpack a backup, or the folder that a browser made of it, into a new or empty data folder."""
    from server.lan.hosting import AUTHORITY_FILE
    from server.workflow.transfer.backup import restore_backup
    from server.workflow.transfer.restored_accounts import accounts_to_review

    report = restore_backup(file, data, skip_damaged_photos)
    click.echo(f"Restored into {data}. Surveys: {report.surveys}. Photos: {report.photos}.")
    if report.lost_photos:
        click.echo(f"Photos that the backup lacks: {len(report.lost_photos)}.")
    click.echo(
        "Every sign-in has ended. Once signed in again, tablets send whatever they hold and the backup does not."
    )
    if not (data / AUTHORITY_FILE).is_file():
        click.echo("If you serve with --lan, each tablet must scan the printed code and trust the new certificate.")
        click.echo("Do not remove the app or clear its data: it may hold the only copy of recent work.")
    with open_store(data, create=False) as store, store.read() as session:
        restored = accounts_to_review(session)
    if restored:
        click.echo("Review these accounts, which can sign in with the password and role that they had in the backup:")
        for user in restored.users:
            click.echo(f"  {user.username} ({user.role})")
        click.echo("Under Administration › Accounts, repeat any disabling, reset or change of role made since.")


@click.command()
@data_option
def check(data: Path) -> None:
    """Verify the database, every block's standing and every photo's hash. Exits with 1 if anything is damaged."""
    from server.workflow.transfer.check import check_store

    with open_store(data, create=False) as store:
        report = check_store(store)
    for problem in report.problems:
        click.echo(problem)
    if report.problems:
        raise click.ClickException(f"Problems found: {len(report.problems)}. A backup can bring back what is lost.")
    click.echo(f"No damage found. Surveys: {report.surveys}. Photos: {report.photos}.")
    if report.awaited:
        click.echo(f"Photos that tablets have yet to send: {report.awaited}.")


commands = [backup, restore, check]
