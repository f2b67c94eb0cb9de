"""Putting the nearest assigned facilities first. It needs satellites, and no connection."""

from __future__ import annotations

from browser import window

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from survey_forms.types.sync import AssignmentView

_KM_PER_DEGREE = 111.2
_OPTIONS = {"maximumAge": 300_000, "timeout": 60_000}


async def is_allowed() -> bool:
    """Without asking the person."""
    permissions = getattr(window.navigator, "permissions", None)
    answer = permissions and await permissions.query({"name": "geolocation"}).catch(lambda _error: False)
    return bool(answer and answer.state == "granted")


def locate(
    assignments: list[AssignmentView], found: Callable[[dict[str, float]], None], failed: Callable[[], None]
) -> None:
    """`found` gets the kilometres to each that has a position, by its id."""

    def measure(position: Any) -> None:
        north, east = position.coords.latitude, position.coords.longitude
        narrowing, distances = window.Math.cos(north * 0.0174533), {}
        for each in assignments:
            place = each.get("location")
            if place:
                across, along = (place["longitude"] - east) * narrowing, place["latitude"] - north
                distances[each["id"]] = _KM_PER_DEGREE * (across * across + along * along) ** 0.5
        found(distances)

    window.navigator.geolocation.getCurrentPosition(measure, lambda _error: failed(), _OPTIONS)
