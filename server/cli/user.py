"""`grieta user`: accounts from the command line, for the first one and for a supervisor who is locked out."""

import sys
from pathlib import Path

import click

from server.cli.options import data_option, open_store
from server.store.actors import COMMAND_LINE

password_option = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input instead of asking for it."
)


@click.group()
def user() -> None:
    """Add accounts and reset passwords."""


@user.command()
@click.argument("name")
@click.option("--role", type=click.Choice(["surveyor", "supervisor", "viewer"]), required=True)
@click.option("--region", "regions", multiple=True, help="Limit a viewer to this region. May be repeated.")
@click.option("--full-name", default="", help="For reports.")
@password_option
@data_option
def add(
    name: str, role: str, password_stdin: bool, data: Path, regions: tuple[str, ...] = (), full_name: str = ""
) -> None:
    """Add an account."""
    from server.store.accounts import create_user, describe_user
    from server.store.regions import as_registered

    secret = _read_password(password_stdin)
    with open_store(data) as store, store.write() as session:
        account = create_user(session, name, role, secret, COMMAND_LINE)
        describe_user(session, account, full_name, regions, COMMAND_LINE)
        for region in (each for each in regions if not as_registered(session, [each])):
            click.echo(f"No facility is in the region {region} yet.", err=True)
    click.echo(f"Added the {role} {account.username}.")


@user.command()
@click.argument("name")
@password_option
@data_option
def password(name: str, password_stdin: bool, data: Path) -> None:
    """Give an account a new password."""
    from server.store.accounts import find_user, set_password

    with open_store(data, create=False) as store:
        with store.read() as session:
            account = find_user(session, name)
        if account is None:
            raise click.ClickException(f"There is no account named {name}.")
        secret = _read_password(password_stdin)
        with store.write() as session:
            set_password(session, account.id, secret, COMMAND_LINE)
    click.echo(f"Changed the password of {account.username}.")


def _read_password(from_stdin: bool) -> str:
    if not from_stdin:
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True))
    try:
        # PowerShell and Notepad put a byte-order mark first.
        return sys.stdin.buffer.readline(4096).decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise click.ClickException("The password on standard input must be UTF-8 text.") from None


commands = [user]
