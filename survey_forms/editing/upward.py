"""Carrying what a proposal changes in one storey up through those above it."""

from __future__ import annotations

from survey_forms.engine.addresses import by_id, changed, copied, items_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import Storey


def repeated_above(built: Storey, proposed: Storey, above: Storey, level: int) -> list[Any]:
    """The elements of `above`, at that level. One that exists is known by its label. Twice gives the same as once."""
    old: dict[str, Any] = by_id(built.get("elements"))
    new: dict[str, Any] = by_id(proposed.get("elements"))
    own = ["id", "number", *([] if above.get("height_m") == proposed.get("height_m") else ["clear_height_m"])]
    changes = {
        each["label"]: {key: new[name].get(key) for key in {**each, **new[name]} if each.get(key) != new[name].get(key)}
        for name, each in old.items()
        if each.get("label") and name in new
    }
    gone = [each["label"] for name, each in old.items() if each.get("label") and name not in new]
    mark = f"-{proposed['id'][:8]}-{level}"
    kept = [
        changed(each, {key: value for key, value in changes.get(each.get("label"), {}).items() if key not in own})
        for each in items_in(above, "elements")
        if each.get("label") not in gone and not each["id"].endswith(mark)
    ]
    added = [
        {key: value for key, value in each.items() if key not in own} | {"id": name[-48:] + mark}
        for name, each in new.items()
        if name not in old
    ]
    return list(copied(kept + added))
