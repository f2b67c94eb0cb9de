"""Naming a place in a survey.

An address lists keys and item ids, ["storeys", "s1", "height_m"], and stays true while other items come and go.
A path counts positions, storeys[0].height_m, and is for people reading a file.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any, TypeVar

    from survey_forms.schema.fields import Field
    from survey_forms.types.survey import Record

    Address = Sequence[str]
    _Record = TypeVar("_Record", bound=Record)

_root: list[Field] = []


def index_of(items: Sequence[object], item_id: str) -> int | None:
    for index, item in enumerate(items):
        if isinstance(item, dict) and item.get("id") == item_id:
            return index
    return None


def items_in(record: Record, name: str) -> list[Any]:
    """The list of that name, which may be absent."""
    return record.get(name) or []


def _child(node: object, step: str) -> Any:
    if isinstance(node, list):
        index = index_of(node, step)
        return None if index is None else node[index]
    return node.get(step) if isinstance(node, dict) else None


def get(survey: object, address: Address) -> Any:
    node: Any = survey
    for step in address:
        node = _child(node, step)
    return node


def put(survey: object, address: Address, value: Any) -> None:
    """Set a field, or replace or append an item; None removes. Raises KeyError inside an item that is gone."""
    node: Any = survey
    for depth, step in enumerate(address[:-1]):
        child = _child(node, step)
        if child is None:
            if value is None:
                return
            child = _new_container(node, address, depth)
            node[step] = child
        node = child
    last = address[-1]
    if not isinstance(node, list):
        if value is None:
            node.pop(last, None)
        else:
            node[last] = value
        return
    index = index_of(node, last)
    if index is None:
        if value is not None:
            node.append(value)
    elif value is None:
        del node[index]
    else:
        node[index] = value


def with_value(survey: Any, address: Address, value: Any, index: int | None = None) -> Any:
    """As put(), on a copy that shares all that lies off the address. A new item goes at `index`, if one is given."""
    node = root = survey.copy()
    for step in address[:-1]:
        key: Any = index_of(node, step) if isinstance(node, list) else step if node.get(step) is not None else None
        if key is None:
            put(root, address, value)
            return root
        node[key] = node[key].copy()
        node = node[key]
    if index is not None and value is not None and index_of(node, address[-1]) is None:
        node.insert(index, value)
    else:
        put(node, address[-1:], value)
    return root


def changed(record: _Record, values: Mapping[str, Any]) -> _Record:
    """A copy, in which None removes a value. The record itself if it has them already."""
    if not [name for name in values if record.get(name) is not values[name] and record.get(name) != values[name]]:
        return record
    copy: Any = {name: value for name, value in {**record, **values}.items() if value is not None}
    result: _Record = copy
    return result


def copied(value: Any) -> Any:
    """One that shares nothing."""
    if isinstance(value, dict):
        return {name: copied(part) for name, part in value.items()}
    return [copied(part) for part in value] if isinstance(value, list) else value


def ids_of(items: Sequence[Any] | None) -> list[str]:
    return [item["id"] for item in items or ()]


def by_id(items: Sequence[Any] | None) -> dict[str, Any]:
    """Not for their order: Brython puts keys such as "2" before all others."""
    return {item["id"]: item for item in items or ()}


def _new_container(parent: Any, address: Address, depth: int) -> Any:
    field = field_at(address[: depth + 1])
    holds_items = field is not None and field.holds_items
    if isinstance(parent, list) or (holds_items and depth + 2 < len(address)):
        raise KeyError("/".join(address))
    return [] if holds_items else {}


def fields_along(address: Address, survey: object = None) -> list[tuple[Field | None, bool]]:
    """For each step, the declaration that it leads to and whether the step is an item's id.

    The questions of a programme's own form are known only if the survey is given.
    """
    if not _root:
        # Loaded late, so that editing and merging do not bring the declarations into the tablet's launch.
        from survey_forms.schema.survey import SURVEY

        _root.append(SURVEY)
    found: list[tuple[Field | None, bool]] = []
    field: Field | None = _root[0]
    is_id = False
    for step in address:
        is_id = field is not None and field.holds_items and not is_id
        if field is not None and not is_id:
            field = field.field(step)
        elif survey and len(found) == 1 and address[0] == "forms":
            forms: Any = field
            field = forms.of(get(survey, address[:2]))
        found.append((field, is_id))
    return found


def field_at(address: Address, survey: object = None) -> Field | None:
    """The declaration of what is there: for an item, its list's. None for a key that the format does not know."""
    found = fields_along(address, survey)
    return found[-1][0] if found else _root[0]


def to_path(survey: object, address: Address) -> str:
    """An item that is not in this survey is named by its id."""
    path = ""
    node: Any = survey
    for depth, (_field, is_id) in enumerate(fields_along(address)):
        step = address[depth]
        if is_id:
            index = index_of(node or [], step)
            path += f"[id={step}]" if index is None else f"[{index}]"
            node = None if index is None else node[index]
        else:
            path, node = join_path(path, step), _child(node, step)
    return path


def join_path(path: str, key: str) -> str:
    return f"{path}.{key}" if path else key


def to_address(survey: object, path: str) -> list[str] | None:
    """None if the path counts to an item that is not there."""
    address: list[str] = []
    for part in path.split(".") if path else []:
        key, bracket, position = part.rstrip("]").partition("[")
        address.append(key)
        if bracket:
            items = get(survey, address)
            if not (isinstance(items, list) and position.isdecimal() and int(position) < len(items)):
                return None
            item = items[int(position)]
            if not isinstance(item, dict):
                return None
            address.append(item.get("id", ""))
    return address
