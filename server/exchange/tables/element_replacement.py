"""Putting a table's elements in place of a storey's, so that cracks, photos and comments stay with theirs."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from hashlib import sha256
from itertools import count
from typing import cast

from server.exchange.tables.openings import openings_text
from survey_forms.engine.addresses import put
from survey_forms.engine.places import item_addresses
from survey_forms.engine.unlinking import unlinking_edits
from survey_forms.i18n import _
from survey_forms.schema.storeys import ELEMENTS
from survey_forms.types.survey import Element, Storey, SurveyDocument


def fresh_ids(survey: SurveyDocument, data: bytes) -> Iterator[str]:
    """The same table gives the same ids, and another table others, so a merge never takes one element for another."""
    taken = {address[-1] for address in item_addresses(survey, "")}
    stem = sha256(data).hexdigest()[:8]
    return (name for number in count(1) if (name := f"{stem}-{number}") not in taken)


def _content(element: Element) -> Hashable:
    return tuple(
        field.default if element.get(field.name) is None else element[field.name] for field in ELEMENTS.typed_fields
    )


def _content_and_openings(element: Element) -> Hashable:
    return _content(element), openings_text(element)


def _label(element: Element) -> Hashable:
    return " ".join(str(element.get("label") or "").casefold().split())


def _place(element: Element) -> Hashable:
    return element.get("x_m") is not None and tuple(
        element.get(key) for key in ("x_m", "y_m", "kind", "direction", "angle_deg")
    )


def _grouped(elements: list[Element], key: Callable[[Element], Hashable]) -> dict[Hashable, list[Element]]:
    groups = defaultdict(list)
    for element in elements:
        if value := key(element):
            groups[value].append(element)
    return groups


def replace_elements(
    storey: Storey, elements: list[Element], new_ids: Iterator[str], lists_openings: bool = False
) -> dict[str, Element]:
    """Returns, by id, the elements that have no successor.

    A successor is a row that has the element's id or its values, or else the only one with that label, or else the
    only one of that kind at that position. The rows' order counts only among new elements.
    """
    removed = {element["id"]: element for element in storey.get("elements") or []}
    places = {name: place for place, name in enumerate(removed)}
    for element in elements:
        removed.pop(element.get("id", ""), None)
    content = _content_and_openings if lists_openings else _content
    for key in (content, _label, _place):
        before = _grouped(list(removed.values()), key)
        for value, rows in _grouped([element for element in elements if "id" not in element], key).items():
            if key is content or len(rows) == len(before[value]) == 1:
                for element, earlier in zip(rows, before[value], strict=False):
                    element["id"] = removed.pop(earlier["id"])["id"]
                    if key is content:
                        # A default that is written out, or left out, is no change.
                        cast(dict[str, object], element).clear()
                        element.update(earlier)
    storey["elements"] = [{"id": element.setdefault("id", next(new_ids)), **element} for element in elements]
    storey["elements"].sort(key=lambda element: places.get(element["id"], len(places)))
    return removed


def unlink(survey: SurveyDocument, removed: dict[str, Element]) -> list[str]:
    """Returns what to tell of it."""
    edits = unlinking_edits(survey, removed)
    for address, value in edits:
        put(survey, address, value)
    cracks, photos = ([edit for edit in edits if edit[0][-1] == name] for name in ("element", "subject"))
    notes = []
    if cracks:
        notes.append(_("Cracks kept on their storey, as their element is gone: {count}.", count=len(cracks)))
    if photos:
        notes.append(_("Photos kept as photos of the building, as their element is gone: {count}.", count=len(photos)))
    return notes
