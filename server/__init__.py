"""Grieta's Python API. What is not named here is private.

Each function imports what it needs when it is called, so that assessing a file loads no web or database library.
"""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from server.exchange.errors import FileError

if TYPE_CHECKING:
    from flask import Flask

    from server.store.database import Store
    from survey_forms.types.problems import Problem
    from survey_forms.types.results import ResultDocument
    from survey_forms.types.survey import SurveyDocument

__all__ = ["FileError", "InvalidSurvey", "assess", "create_app", "load_survey", "open_data_folder", "validate"]


class InvalidSurvey(ValueError):
    def __init__(self, problems: list[Problem]) -> None:
        super().__init__("; ".join(f"{problem['path']}: {problem['message']}" for problem in problems))
        self.problems = problems


def load_survey(path: str | PathLike[str]) -> SurveyDocument:
    """The survey in a JSON file, valid or not. Raises FileError, which names the cause."""
    from server.exchange.formats.survey_file import read_survey_file

    return read_survey_file(Path(path))


def validate(survey: object) -> list[Problem]:
    """The errors and warnings of any JSON value."""
    from survey_forms.checks import validation

    return validation.validate(survey)


def assess(survey: SurveyDocument, settings: Mapping[str, float] | None = None) -> ResultDocument:
    """The outcome and the indices. Raises InvalidSurvey, or ValueError for a setting that is unknown or impossible."""
    from server import methods
    from server.methods.settings import DEFAULTS, problems

    if errors := [problem for problem in validate(survey) if problem["severity"] == "error"]:
        raise InvalidSurvey(errors)
    given = dict(settings or {})
    if faults := dict.fromkeys(given.keys() - DEFAULTS.keys(), "There is no such setting.") | problems(given):
        raise ValueError("; ".join(f"{name}: {message}" for name, message in faults.items()))
    return methods.assess(survey, given)


def open_data_folder(path: str | PathLike[str]) -> Store:
    """Creates or upgrades it. Use it in a `with` block."""
    from server.workflow.upgrading import open_folder

    return open_folder(Path(path))


def create_app(data: Store, behind_proxy: bool = False) -> Flask:
    """The WSGI application: the tablet app, its API and the supervisors' pages."""
    from server import app

    return app.create_app(data, behind_proxy)
