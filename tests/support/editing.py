"""Variations of a survey."""

from copy import deepcopy
from uuid import uuid4

from survey_forms.checks.confirmations import alike, new_confirmations
from survey_forms.checks.validation import validate
from survey_forms.engine.addresses import put
from tests.support.cases import load_case
from tests.support.images import sha256


def fresh_survey(case="three-storey-masonry", **fields):
    return {**load_case(case), "id": str(uuid4()), **fields}


def edited(survey, address, value):
    """A copy with one value changed. The address is written with slashes: storeys/s1/height_m."""
    copy = deepcopy(survey)
    put(copy, address.split("/"), value)
    return copy


def confirmed(survey, by="surveyor"):
    """A copy in which every doubtful value is confirmed."""
    doubts = [problem for group in alike(validate(survey)) for problem in group]
    return survey | {"confirmations": new_confirmations(doubts, by, "2026-12-01", lambda: str(uuid4()))}


def with_photos(survey, *contents):
    return {**survey, "photos": [{"id": f"p{at}", "sha256": sha256(each)} for at, each in enumerate(contents)]}
