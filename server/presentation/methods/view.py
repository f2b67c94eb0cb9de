"""How a method's result is shown: its section, its columns in exports, and the words for its assumptions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from server.presentation.blocks import Section
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument


class ResultColumn(NamedTuple):
    """`path` leads from the result, or from one storey's rows by method, to the value. `words` names its codes."""

    name: str
    label: str
    path: tuple[str, ...]
    words: Mapping[str, str] | None = None


@dataclass(frozen=True)
class View:
    """`section` takes the survey and the whole result. One that `leads` is shown open, after the conclusion."""

    section: Callable[[SurveyDocument, ResultDocument], Section]
    survey_columns: Sequence[ResultColumn] = ()
    storey_columns: Sequence[ResultColumn] = ()
    assumptions: Mapping[str, str] = field(default_factory=dict)
    leads: bool = False


def column(name: str, label: str, path: str, words: Mapping[str, str] | None = None) -> ResultColumn:
    return ResultColumn(name, label, tuple(path.split(".")), words)
