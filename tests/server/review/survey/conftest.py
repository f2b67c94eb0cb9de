import pytest

from tests.server.review.survey.visitor import SurveyPages
from tests.support.cases import load_case


@pytest.fixture
def opened(browser, api):
    """Send a survey from a tablet, and open its pages in English."""
    browser.set_cookie("language", "en")

    def send_and_open(survey, status="submitted"):
        answer = api.send(survey, status=status)
        assert answer.status_code < 300, answer.json
        return SurveyPages(browser, api, survey["id"])

    return send_and_open


@pytest.fixture
def masonry(opened):
    return opened(load_case("three-storey-masonry"))
