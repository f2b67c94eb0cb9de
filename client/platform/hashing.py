"""A photo's name is the SHA-256 of its bytes."""

from __future__ import annotations

from browser import window

from client.platform.errors import PhotoError
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def require_hashing() -> None:
    if not window.isSecureContext:
        raise PhotoError(_("Photos need the server's secure (https) address."))


async def sha256_hex(buffer: Any) -> str:
    require_hashing()
    digest = window.Uint8Array.new(await window.crypto.subtle.digest("SHA-256", buffer))
    return "".join(f"{digest.at(index):02x}" for index in range(32))
