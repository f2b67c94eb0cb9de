"""What the registry knows of a method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar, cast

from server.methods.building import Building
from survey_forms.types.indices import Hirosawa, Lack
from survey_forms.types.results import ResultDocument, Settings
from survey_forms.types.survey import SurveyDocument

T = TypeVar("T", covariant=True)
Part = TypeVar("Part")


@dataclass(frozen=True)
class Inputs:
    """`results` holds those of the methods that come earlier in the registry."""

    survey: SurveyDocument
    building: Building
    settings: Settings
    results: ResultDocument

    @property
    def hirosawa(self) -> Hirosawa:
        return computed(self.results["hirosawa"])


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
    wanted: Callable[[SurveyDocument], bool] | None = None
    lacks: Callable[[SurveyDocument], list[Lack]] | None = None
    any_system: bool = False
    has_section: bool = True
    marks: Mapping[str, str] = field(default_factory=dict)

    def read(self, result: ResultDocument) -> T | None:
        """This method's part of a result, with its type."""
        return cast("T | None", result.get(self.key))


def has_study(name: str) -> Callable[[SurveyDocument], bool]:
    return lambda survey: (survey.get("studies") or {}).get(name) is not None


def computed(part: Part | None) -> Part:
    """A method's result where it must be there: the building gets indices, or the registry ran it earlier."""
    if part is None:
        raise LookupError("This method has not run on the survey.")
    return part
