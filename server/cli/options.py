"""What the commands that use the data folder share."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click
from platformdirs import user_data_path

from server.languages import set_number_country
from server.progress import Progress
from survey_forms.i18n import LANGUAGES

if TYPE_CHECKING:
    from server.store.database import Store

Command = TypeVar("Command", bound=Callable[..., object])


def default_folder(name: str) -> Path:
    """On Windows, outside AppData: the Microsoft Store's Python keeps a private copy of that, and uninstalls it too."""
    usual = user_data_path(name, appauthor=False)
    if sys.platform != "win32":
        return usual
    safe = Path.home() / f"{name}-data"
    private_copies = sorted(usual.parent.glob(f"Packages/PythonSoftwareFoundation.*/LocalCache/Local/{name}"))
    in_use = [folder for folder in (safe, usual, *private_copies) if (folder / "grieta.sqlite3").is_file()]
    return in_use[0] if in_use else safe


DEFAULT_DATA = default_folder("grieta")

data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    default=DEFAULT_DATA,
    show_default=True,
    metavar="DIR",
    help="The data folder.",
)


def open_store(data: Path, create: bool = True) -> "Store":
    """Commands that only read pass `create=False`, so that a mistyped folder is not taken for an empty one."""
    from server.store.database import DATABASE_NAME, check_restore_finished
    from server.workflow.transfer.unfinished import has_abandoned_import
    from server.workflow.upgrading import open_folder

    check_restore_finished(data)
    if not create and not (data / DATABASE_NAME).is_file():
        raise click.ClickException(f"There is no Grieta data in {data}. Name the folder with --data.")
    store = open_folder(data, _upgrade_progress())
    set_number_country(store.country)
    if has_abandoned_import(store):
        from server.exchange.importing import finish_imports

        click.echo("Terminando una importación interrumpida / Finishing an interrupted import", err=True)
        finish_imports(store)
    return store


def _upgrade_progress() -> Progress:
    """A line for each tenth, since a service's log cannot show a bar."""
    told = set()

    def tell(done: int, total: int) -> None:
        if (tenth := 10 * done // total) not in told:
            told.add(tenth)
            click.echo(f"Actualizando los datos / Upgrading the data: {10 * tenth} %", err=True)

    return tell


@contextmanager
def terminal_progress(label: str) -> Iterator[Progress]:
    """A bar on standard error, if that is a terminal."""
    with click.progressbar(length=1000, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield lambda done, total: bar.update(1000 * done // max(total, 1) - bar.pos)


def language_option(default: str, help: str | None = None) -> Callable[[Command], Command]:
    return click.option("--language", type=click.Choice(list(LANGUAGES)), default=default, show_default=True, help=help)
