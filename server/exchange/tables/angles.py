"""Latitudes and longitudes as people write them: 33°27′00″S, 70 40 0 O, S 33.45."""

import re

_NUMBER = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEWO])? *([-−])? *{_NUMBER} *[°º:]? *"
    rf"(?:(?<![\d.,]){_NUMBER} *['′’´:]? *)?(?:(?<![\d.,]){_NUMBER} *(?:[\"″”]|'')?)? *([NSEWO])?",
    re.IGNORECASE,
)
_LONGEST = 40


def decimal_degrees(text: str) -> float | None:
    """None for a plain number, and for what is no angle. O is west."""
    found = _ANGLE.fullmatch(text) if len(text) <= _LONGEST else None
    if found is None:
        return None
    before, minus, *parts, after = found.groups()
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    if not (before or after or parts[1]) or (before and after) or max(minutes, seconds) >= 60:
        return None
    negative = minus or (before or after or "N").upper() in "SWO"
    return round((degrees + minutes / 60 + seconds / 3600) * (-1 if negative else 1), 7)
