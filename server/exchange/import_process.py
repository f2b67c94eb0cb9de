"""A server's long imports run in a process of their own. In a thread, one would keep the GIL from every request."""

import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import IO

from server.exchange.errors import FileError, FileProblem
from server.exchange.importing import ImportSummary, IsLong, finish_imports, import_file
from server.languages import set_language
from server.store.actors import Actor
from server.store.database import Store
from server.store.errors import StoreError, Unavailable
from server.store.tables import User
from server.workflow.transfer.unfinished import Unfinished, has_abandoned_import
from server.workflow.upgrading import open_folder
from survey_forms.i18n import _, language


def import_beside_requests(store: Store, stream: IO[bytes], actor: Actor) -> ImportSummary:
    """The stream must be a real file, or become one when asked for its descriptor."""
    try:
        return import_file(store, stream, actor, only_if_short=True)
    except IsLong:
        descriptor = stream.fileno()
        stream.flush()
    process = _run(store, str(actor.id), language(), file=descriptor)
    if process.returncode:
        failed = Unavailable(_("Try again. If it goes on, the server's log has the cause."))
        raise Unfinished if has_abandoned_import(store) else failed
    answer = json.loads(process.stdout)
    if "refusal" in answer:
        raise FileError(answer["refusal"], map(FileProblem, answer["problems"]))
    return ImportSummary(**answer)


def finish_beside_requests(store: Store) -> None:
    _run(store)


def _run(store: Store, *arguments: str, file: int = subprocess.DEVNULL) -> subprocess.CompletedProcess[bytes]:
    command = [sys.executable, "-m", __name__, str(store.folder), *arguments]
    # From the folder that holds this package, so that it runs this very code.
    return subprocess.run(command, stdin=file, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2], check=False)


def _main(folder: str, user_id: str = "", chosen_language: str = "en") -> None:
    set_language(chosen_language)
    with open_folder(Path(folder)) as store:
        if not user_id:
            finish_imports(store)
            return
        with store.read() as session:
            actor = session.get_one(User, int(user_id))
        try:
            answer = asdict(import_file(store, sys.stdin.buffer, actor))
        except FileError as refusal:
            answer = {"refusal": refusal.message, "problems": list(map(str, refusal.problems))}
        except StoreError as refusal:
            answer = {"refusal": refusal.message, "problems": []}
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    _main(*sys.argv[1:])
