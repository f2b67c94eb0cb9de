"""Which addresses are on a local network. Only there may an installed app follow its server to another one."""

from __future__ import annotations

_NAME_LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789-."


def host_of(origin: str) -> str:
    """Empty unless it is as plain as https://host:8000."""
    scheme, _slashes, place = origin.partition("://")
    host, _colon, port = place.partition(":")
    return (
        host if scheme in ("http", "https") and not host.strip(_NAME_LETTERS) and not port.strip("0123456789") else ""
    )


def _octets(host: str) -> list[int]:
    parts = host.split(".")
    is_plain = len(parts) == 4 and all(part.isdigit() and len(part) < 4 and part == str(int(part)) for part in parts)
    return [int(part) for part in parts] if is_plain else [0, 0]


def is_loopback(origin: str) -> bool:
    return host_of(origin) == "localhost" or _octets(host_of(origin))[0] == 127


def is_local(origin: str) -> bool:
    """No public authority certifies these, so over HTTPS only a laptop that the tablet trusts can answer at one."""
    first, second = _octets(host_of(origin))[:2]
    is_private = first == 10 or (first, second) in ((192, 168), (169, 254)) or (first == 172 and 16 <= second <= 31)
    return is_loopback(origin) or (origin.startswith("https:") and (is_private or host_of(origin).endswith(".local")))
