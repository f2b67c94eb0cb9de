"""What the registry knows of a method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from server.methods.building import Building, Document

T = TypeVar("T", covariant=True)


@dataclass(frozen=True)
class Inputs:
    """`results` holds those of the methods that come earlier in the registry."""

    survey: Document
    building: Building
    settings: Document
    results: Document


@dataclass(frozen=True)
class Method(Generic[T]):
    """
    key:         its place in the result, and the name of its module in server.presentation.methods
    wanted:      for an optional study, whether the survey asks for it
    lacks:       the inputs that keep it from running
    any_system:  it also runs for buildings that get no index, whose `building` has no levels
    has_section: False where another method's section shows its result
    marks:       the assumptions that it always rests on, each code with its mark
    """

    key: str
    assess: Callable[[Inputs], T]
    wanted: Callable[[Document], bool] | None = None
    lacks: Callable[[Document], list[Document]] | None = None
    any_system: bool = False
    has_section: bool = True
    marks: Mapping[str, str] = field(default_factory=dict)

    def read(self, result: Document) -> T | None:
        """This method's part of a result, with its type."""
        part: T | None = result.get(self.key)
        return part


def has_study(name: str) -> Callable[[Document], bool]:
    return lambda survey: (survey.get("studies") or {}).get(name) is not None
