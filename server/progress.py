"""Telling how far a long task has got."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
# Takes how many things are done, and of how many. It may raise, to end the task.
Progress = Callable[[int, int], None]


def unwatched(done: int, total: int) -> None:
    """For a task that nobody watches."""


def counted(items: Collection[T], progress: Progress) -> Iterator[T]:
    for done, item in enumerate(items):
        progress(done, len(items))
        yield item
    progress(len(items), len(items))
