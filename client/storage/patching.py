"""Bringing an open survey up to date without replacing the objects that the screen is bound to."""

from __future__ import annotations

from survey_forms.engine.addresses import ids_of
from survey_forms.engine.merging import items_by_id

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any


def patch(target: Any, source: Mapping[str, Any], address: list[str]) -> list[list[str]]:
    """Make `target` equal `source`. Returns the changed fields and items, and the lists whose order changed."""
    changed = []
    for key in {**target, **source}:
        old, new, place = target.get(key), source.get(key), [*address, key]
        if old == new:
            continue
        if isinstance(old, dict) and isinstance(new, dict):
            changed.extend(patch(old, new, place))
            continue
        items, wanted = items_by_id(old), items_by_id(new)
        if isinstance(old, list) and items and wanted:
            if ids_of(old) != ids_of(new):
                changed.append(place)
            changed.extend(patch(items, wanted, place))
            old[:] = [items[item_id] for item_id in ids_of(new)]
            continue
        changed.append(place)
        if new is None:
            del target[key]
        else:
            target[key] = new
    return changed
