"""The difference between two JSON values, and a hash to verify the outcome by. `client/static/deltas.js` is a port.

A delta is one of:

    {"=": VALUE}               that value
    {"keys": {KEY: DELTA}}     the old object with those keys changed; null removes one
    {"items": [PART, ...]}     a list, of [FIRST, END] (those old items), [INDEX, DELTA] (one, changed) and {"=": ITEM}
"""

import hashlib
import json
from typing import Any

Delta = dict[str, Any]


class DeltaError(ValueError):
    pass


def make_delta(old: Any, new: Any) -> Delta:
    """Blind to what == is blind to, such as 1 against true, so the outcome must be verified."""
    if isinstance(old, dict) and isinstance(new, dict):
        changed = {
            key: make_delta(old.get(key), value) for key, value in new.items() if key not in old or old[key] != value
        }
        return {"keys": changed | dict.fromkeys(old.keys() - new.keys())}
    if not (isinstance(old, list) and isinstance(new, list) and new and all(map(_id_of, new))):
        return {"=": new}
    places = {_id_of(item): at for at, item in enumerate(old)}
    parts: list[Any] = []
    for item in new:
        at = places.pop(item["id"], None)
        if at is None:
            parts.append({"=": item})
        elif old[at] != item:
            parts.append([at, make_delta(old[at], item)])
        elif parts and isinstance(parts[-1], list) and parts[-1][1] == at:
            parts[-1][1] += 1
        else:
            parts.append([at, at + 1])
    return {"items": parts}


def _id_of(item: Any) -> str | None:
    return item["id"] if isinstance(item, dict) and isinstance(item.get("id"), str) else None


def apply_delta(old: Any, delta: Any) -> Any:
    """The outcome shares parts with both."""
    match delta:
        case {"=": value}:
            return value
        case {"keys": dict(changes)} if isinstance(old, dict):
            new = old | {key: apply_delta(old.get(key), part) for key, part in changes.items() if part is not None}
            return {key: value for key, value in new.items() if key not in changes or changes[key] is not None}
        case {"items": list(parts)} if isinstance(old, list):
            return _apply_parts(old, parts)
    raise DeltaError


def _apply_parts(old: list[Any], parts: list[Any]) -> list[Any]:
    new: list[Any] = []
    # Each old item serves once, so a few bytes can never stand for a huge survey.
    unused = set(range(len(old)))
    for part in parts:
        match part:
            case [int(first), int(end)] if first < end <= len(old) and unused.issuperset(range(first, end)):
                unused.difference_update(range(first, end))
                new += old[first:end]
            case [int(at), dict(delta)] if at in unused:
                unused.remove(at)
                new.append(apply_delta(old[at], delta))
            case {"=": item}:
                new.append(item)
            case _:
                raise DeltaError
    return new


def fingerprint(value: Any) -> str:
    """SHA-256 of the JSON with sorted keys, no spaces, and 3.0 written as 3."""
    plain = json.loads(json.dumps(value), parse_float=_plain_number)
    return hashlib.sha256(
        json.dumps(plain, ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode()
    ).hexdigest()


def _plain_number(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() else number
