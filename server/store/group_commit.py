"""Letting small writes that arrive together share one transaction, and so one flush to disk."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import AbstractContextManager, ExitStack
from typing import Generic, TypeVar

from sqlmodel import Session

Item = TypeVar("Item")


class GroupCommit(Generic[Item]):
    """Whichever thread finds nobody writing writes for all that wait. Nobody waits for a batch to fill."""

    def __init__(
        self,
        transaction: Callable[[], AbstractContextManager[Session]],
        write_all: Callable[[Session, Sequence[Item]], object],
    ) -> None:
        self._transaction = transaction
        self._write_all = write_all
        self._turn = threading.Condition()
        self._is_writing = False
        self._items: list[Item] = []
        self._outcome: Future[None] = Future()

    def write(self, item: Item) -> None:
        """Returns once the item is on disk. If its batch fails, every item of the batch fails."""
        with self._turn:
            items, outcome = self._items, self._outcome
            items.append(item)
            is_first = len(items) == 1
            if is_first:
                self._turn.wait_for(lambda: not self._is_writing)
                self._is_writing = True
        if is_first:
            self._commit(items, outcome)
        outcome.result()

    def _commit(self, items: list[Item], outcome: "Future[None]") -> None:
        try:
            with ExitStack() as transaction:
                try:
                    session = transaction.enter_context(self._transaction())
                finally:
                    # Only now, so that all who came during the wait for the database are in this batch.
                    with self._turn:
                        self._items, self._outcome = [], Future()
                self._write_all(session, items)
        except BaseException as error:
            outcome.set_exception(error)
        else:
            outcome.set_result(None)
        finally:
            with self._turn:
                self._is_writing = False
                self._turn.notify()
