"""Checking what surrounds the surveys in a rescue file or an export."""

from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from server.exchange.errors import FileError, FileProblem, excerpt
from survey_forms.i18n import _

Model = TypeVar("Model", bound=BaseModel)


def check_format(document: dict[str, Any], known: int) -> None:
    version = document.get("format")
    if isinstance(version, int) and version > known:
        raise FileError(_("This file was made by a newer version of Grieta. Update the program."))
    if version != known:
        raise FileError(_("The file is damaged: it does not say which format it has."))


def parse_as(model: type[Model], value: object) -> Model:
    try:
        return model.model_validate(value)
    except ValidationError as error:
        places = (".".join(map(str, fault["loc"])) for fault in error.errors(include_input=False))
        problems = [FileProblem(_("{path} is missing or wrong.", path=excerpt(place) or "JSON")) for place in places]
        raise FileError(_("The file is damaged."), problems) from error
