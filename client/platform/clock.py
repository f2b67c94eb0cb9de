"""The tablet's own date, for showing and suggesting. Nothing is ever ordered by it."""

from __future__ import annotations

from browser import window


def today() -> str:
    now = window.Date.new()
    return f"{now.getFullYear():04d}-{now.getMonth() + 1:02d}-{now.getDate():02d}"


def moment_text(moment: str | float) -> str:
    """Of an ISO time, or of milliseconds since 1970. Swedish writes it 2026-03-14 10:20, as every other date is."""
    return str(window.Date.new(moment).toLocaleString("sv", {"dateStyle": "short", "timeStyle": "short"}))
