"""The errors that the tablet tells a person of."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.host import Json


_DAMAGED_ON_THE_WAY = ("hash_mismatch", "not_json", "bad_request", "offset_mismatch")


class SyncError(Exception):
    """`message` is translated. `status` is that of the server's own answer, and 0 without one."""

    def __init__(self, code: str, message: str, status: int = 0, problems: list[Json] | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.status = status
        self.problems = problems or []
        # The link dropped in the middle of an upload that was getting through.
        self.was_advancing = False

    @property
    def is_refusal(self) -> bool:
        """Whether sending the same thing again would fail again."""
        return 400 <= self.status < 500 and self.status not in (401, 408, 429) and self.code not in _DAMAGED_ON_THE_WAY


class PhotoError(Exception):
    """Why a picture could not be taken in. If that `may_pass`, the picture is kept and tried again."""

    def __init__(self, message: str, may_pass: bool = False) -> None:
        Exception.__init__(self, message)
        self.may_pass = may_pass
        self.message = message
