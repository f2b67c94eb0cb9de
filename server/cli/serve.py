"""`grieta serve`."""

import gc
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from server.cli.options import DEFAULT_DATA, data_option, default_folder, open_store

if TYPE_CHECKING:
    from server.store.database import Store

LOOPBACK = "127.0.0.1"
EVERY_INTERFACE = "0.0.0.0"
LOCK_NAME = "grieta.lock"
_EXPOSED = (
    "Otros usuarios de este equipo podrían leer {folder}: no se pudieron cambiar sus permisos.\n"
    "Other users of this computer may be able to read {folder}: its permissions could not be changed."
)


@click.command()
@click.option("--host", help=f"The address to listen on.  [default: {LOOPBACK}; with --lan, all]")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes any free port.")
@click.option("--demo", is_flag=True, help="Serve example surveys and accounts, from a data folder of their own.")
@click.option("--lan", is_flag=True, help="Serve tablets on the local network, over HTTPS.")
@click.option("--behind-proxy", is_flag=True, help="Believe the X-Forwarded headers of Caddy or nginx.")
@data_option
def serve(host: str | None, port: int, demo: bool, lan: bool, behind_proxy: bool, data: Path) -> None:
    """Serve the tablet app and the supervisors' pages."""
    from server.app import create_app
    from server.demo.installing import install_demo
    from server.lan.hosting import host_on_lan
    from server.serving.listening import Server
    from server.store.privacy import make_private, private_umask

    if lan and behind_proxy:
        raise click.UsageError("--lan serves tablets directly, so it cannot be combined with --behind-proxy.")
    if demo and data == DEFAULT_DATA:
        data = default_folder("grieta-demo")
    host = host or (EVERY_INTERFACE if lan else LOOPBACK)
    with private_umask(), _only_server_of(data), open_store(data) as store:
        if make_private(store.folder):
            click.echo(_EXPOSED.format(folder=store.folder), err=True)
        store.photos.clear_abandoned()
        sign_ins = install_demo(store) if demo else {}
        app = create_app(store, behind_proxy)
        try:
            server = Server(app, host, port)
        except OSError as error:
            reason = (error.strerror or str(error)).partition(" (while")[0]
            raise click.ClickException(
                f"Cannot listen on {host}, port {port}: {reason}. Choose another with --host or --port."
            ) from error
        try:
            for_tablets = host_on_lan(server, app, store.folder) if lan else ""
            _stop_on_signals(server.stop)
            click.echo(_announcement(store, _own_url(*server.address), sign_ins, for_tablets))
            # The libraries' objects last for good, and every request would wait while the collector went through them.
            gc.freeze()
            gc.set_threshold(20_000)
            server.serve()
        finally:
            jobs_ended = app.extensions["jobs"].stop(seconds=2)
    if not jobs_ended:
        # Python would wait for the job's thread at exit. The next start removes its partial file.
        os._exit(0)


def _stop_on_signals(stop: Callable[[], None]) -> None:
    """Ctrl+C, a service manager's request, or Ctrl+Break on Windows. A second one does not wait for requests to end."""

    def handle(number: int, _frame: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        stop()

    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), handle)


@contextmanager
def _only_server_of(data: Path) -> Iterator[None]:
    """A second server would migrate the database under the first, and take its running jobs for abandoned ones.

    The operating system holds the lock, and frees it however the process ends.
    """
    from filelock import FileLock, Timeout

    data.mkdir(parents=True, exist_ok=True)
    lock = FileLock(data / LOCK_NAME, blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise click.ClickException(
            f"Another grieta serve is using {data}. Stop it, or choose another with --data."
        ) from None
    try:
        yield
    finally:
        lock.release()


def _own_url(host: str, port: int) -> str:
    host = {EVERY_INTERFACE: LOOPBACK, "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _announcement(store: "Store", url: str, sign_ins: dict[str, str], for_tablets: str) -> str:
    lines = [
        "Grieta",
        f"  Tableta / Tablet app:      {url}/app/",
        f"  Supervisión / Supervisors: {url}/review/",
        f"  Datos / Data:              {store.folder}",
        "",
    ]
    if sign_ins:
        lines.append("Cuentas de ejemplo (usuario, contraseña) / Example accounts (username, password):")
        lines += [*(f"  {username:<12}{password}" for username, password in sign_ins.items()), ""]
    if code := _setup_code(store):
        lines.append("Cree el primer supervisor con este enlace, que sirve una sola vez.")
        lines += ["Create the first supervisor with this link, which works once.", f"  {url}/review/setup/{code}", ""]
    return "\n".join([*lines, for_tablets + "Ctrl+C detiene el servidor / stops the server."])


def _setup_code(store: "Store") -> str | None:
    from server.store.accounts import has_supervisor, issue_setup_code

    with store.read() as session:
        if has_supervisor(session):
            return None
    with store.write() as session:
        return issue_setup_code(session)


commands = [serve]
