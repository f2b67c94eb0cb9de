"""The values of a result that go into a spreadsheet, one column each."""

from typing import Any

from server.presentation.methods.view import ResultColumn, column
from server.presentation.methods.views import VIEWS
from survey_forms.i18n import N_, _
from survey_forms.types.results import ResultDocument

SURVEY_COLUMNS = (
    *(each for view in VIEWS.values() for each in view.survey_columns),
    column("method_version", N_("Version of the methods"), "method_version"),
)
STOREY_COLUMNS = tuple(each for view in VIEWS.values() for each in view.storey_columns)
_STOREY_METHODS = tuple(dict.fromkeys(column.path[0] for column in STOREY_COLUMNS))


def survey_values(result: ResultDocument | None, words: bool = False) -> list[Any]:
    """In the order of SURVEY_COLUMNS; None where there is no value. `words` translates the codes."""
    return [_value(result, column, words) for column in SURVEY_COLUMNS]


def storey_values(result: ResultDocument, words: bool = False) -> list[list[Any]]:
    """One list for each storey and direction, in the order of STOREY_COLUMNS."""
    methods = [method for method in _STOREY_METHODS if result.get(method)]
    by_method = (
        dict(zip(methods, rows, strict=True)) for rows in zip(*(result[m]["storeys"] for m in methods), strict=True)
    )
    return [[_value(rows, column, words) for column in STOREY_COLUMNS] for rows in by_method]


def _value(source: Any, column: ResultColumn, words: bool) -> Any:
    for key in column.path:
        if source is None:
            return None
        source = source.get(key)
    if source is None or column.words is None:
        return source
    codes = source if isinstance(source, list) else [source]
    return "; ".join(_(column.words[code]) if words else code for code in codes) or None
