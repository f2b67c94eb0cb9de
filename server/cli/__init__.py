"""The `grieta` command. Each module here lists its subcommands in `commands`.

They import Flask and SQLModel only when they run, so that `grieta assess` starts quickly.
"""

import pkgutil
import sys
from importlib import import_module
from io import TextIOWrapper
from typing import Any

import click

from server.exchange.errors import FileError
from server.store.errors import StoreError, naming_disk_faults

_PROBLEMS_SHOWN = 20


class _Grieta(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        """What a user can mend is told in a sentence. Only a bug gets a traceback."""
        try:
            with naming_disk_faults():
                return super().invoke(ctx)
        except StoreError as error:
            lines = (f"  {problem['path']}: {problem['message']}" for problem in error.problems[:_PROBLEMS_SHOWN])
            raise click.ClickException("\n".join((error.message, *lines))) from error
        except FileError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise
        except OSError as error:
            reason = error.strerror or str(error)
            raise click.ClickException(f"{error.filename}: {reason}" if error.filename else reason) from error


@click.group(cls=_Grieta, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="grieta")
def main() -> None:
    """Seismic screening of hospitals and health centres."""
    if isinstance(sys.stdout, TextIOWrapper):
        # Redirected output on Windows has a code page that lacks some of our characters, and JSON must be UTF-8.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")


for _module in pkgutil.iter_modules(__path__):
    for _command in getattr(import_module(f"{__name__}.{_module.name}"), "commands", ()):
        main.add_command(_command)
