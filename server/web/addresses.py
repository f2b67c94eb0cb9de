"""The addresses at which tablets reach this server."""

from flask import current_app, request


def lan_addresses() -> list[str]:
    """Under --lan, as they are now: a laptop may change network while it serves."""
    addresses: list[str] = current_app.config.get("LAN_ADDRESSES", list)()
    return addresses


def own_origin() -> str:
    return request.url_root.rstrip("/")


def tablet_address() -> str:
    """On a laptop in the field, the supervisor may be browsing an address that no tablet can reach."""
    return str(current_app.config.get("TABLET_URL") or [*lan_addresses(), own_origin()][0])
