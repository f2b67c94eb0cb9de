"""Who acts: an account that has signed in, the command line, or nobody. A revision's author only gets the credit."""

from dataclasses import dataclass
from typing import Protocol


class Actor(Protocol):
    @property
    def id(self) -> int | None: ...
    @property
    def username(self) -> str: ...
    @property
    def role(self) -> str: ...


@dataclass(frozen=True)
class _WithoutAccount:
    role: str
    id: None = None
    username: str = ""


COMMAND_LINE: Actor = _WithoutAccount("command_line")
NOBODY: Actor = _WithoutAccount("nobody")
