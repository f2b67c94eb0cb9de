"""Walking a survey one object at a time, each with its declaration and address."""

from __future__ import annotations

from survey_forms.engine.addresses import field_at, get, items_in, join_path, to_path
from survey_forms.schema.fields import Group, Items
from survey_forms.schema.survey import SURVEY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Mapping, Sequence
    from typing import Any

    from survey_forms.engine.addresses import Address
    from survey_forms.types.problems import Problem, Severity
    from survey_forms.types.survey import Confirmation, SurveyDocument


class Place:
    """One object of a survey: the survey itself, a group such as its plan, or an item such as a wall."""

    def __init__(self, group: Group, record: Any, address: list[str], path: str, parent: Place | None) -> None:
        self.group = group
        self.record = record
        self.address = address
        self.path = path
        self.parent = parent
        self.root: Place = parent.root if parent else self
        self._ids: dict[str, dict[str, list[str]]] = {}
        self._confirmations: dict[str, list[Confirmation]] | None = None

    @property
    def survey(self) -> SurveyDocument:
        survey: SurveyDocument = self.root.record
        return survey

    def children(self, leave_out: Sequence[str] = ()) -> Iterator[Place]:
        """A needed group that is absent counts as empty, so that what it lacks is named field by field."""
        for field in self.group.subgroups:
            if field.name in leave_out:
                continue
            value = self.record.get(field.name)
            address, path = [*self.address, field.name], join_path(self.path, field.name)
            if isinstance(field, Items):
                for index, item in enumerate(value if isinstance(value, list) else []):
                    if isinstance(item, dict):
                        yield Place(field.of(item), item, [*address, str(item.get("id"))], f"{path}[{index}]", self)
            elif isinstance(value, dict) or (value is None and field.required):
                yield Place(field, value or {}, address, path, self)

    def walk(self) -> Iterator[Place]:
        yield self
        for child in self.children():
            # Ending a generator is slow in Brython, and nearly every object is a leaf.
            if [part for part in child.group.subgroups if part.required or part.name in child.record]:
                yield from child.walk()
            else:
                yield child

    def ids(self, target: str) -> dict[str, list[str]]:
        """Id to address, for the lists named `target` or for all items. Kept, since every reference asks."""
        known = self.root._ids
        if target not in known:
            known[target] = {address[-1]: address for address in item_addresses(self.root.record, target)}
        return known[target]

    def confirmations(self, subject: str | None, field: str) -> list[Confirmation]:
        """Those given for one field, whatever value it had then."""
        root = self.root
        if root._confirmations is None:
            root._confirmations = {}
            for given in root.record.get("confirmations") or []:
                root._confirmations.setdefault(f"{given.get('field')} {given.get('subject') or ''}", []).append(given)
        return root._confirmations.get(f"{field} {subject or ''}", [])

    def problem(self, name: str, code: str, message: str, severity: Severity = "error") -> Problem:
        return {
            "path": join_path(self.path, name),
            "address": [*self.address, name],
            "code": code,
            "message": message,
            "severity": severity,
        }

    def warning(self, name: str, code: str, message: str, against: Any = None) -> Problem:
        """`against` is what the value was compared with. A confirmation lapses when that changes too."""
        problem = self.problem(name, code, message, "warning")
        return problem if against is None else {**problem, "against": against}


def root_place(survey: Mapping[str, Any]) -> Place:
    return Place(SURVEY, survey, [], "", None)


def place_at(survey: Mapping[str, Any], address: Address) -> Place:
    """The object at the address, without walking the rest. One that is absent counts as empty."""
    if not address:
        return root_place(survey)
    group = field_at(address, survey)
    if not isinstance(group, Group):
        raise KeyError("/".join(address))
    parent = place_at(survey, address[: -2 if isinstance(group, Items) else -1])
    return Place(group, get(survey, address) or {}, list(address), to_path(survey, address), parent)


def item_addresses(survey: SurveyDocument, target: str = "") -> Iterator[list[str]]:
    """Of the items that a reference may name: those of the lists called `target`, or all of them."""
    if not target:
        places = root_place(survey).walk()
        yield from (place.address for place in places if isinstance(place.group, Items) and not place.group.local)
    elif target == "elements":
        for storey in survey.get("storeys") or []:
            yield from (["storeys", storey["id"], target, item["id"]] for item in storey.get("elements") or [])
    else:
        yield from ([target, item["id"]] for item in items_in(survey, target))
