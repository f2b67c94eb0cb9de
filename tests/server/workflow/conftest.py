"""A supervisor at the pages, in English, and every view of a block."""

import csv
import io

import pytest
from pypdf import PdfReader

from server.workflow.transfer.check import check_store
from tests.support.facilities import facility_of, row_of
from tests.support.forms import FilledForm, download
from tests.support.portfolio import words


class Desk:
    def __init__(self, browser, store):
        self.browser, self.store = browser, store

    def page(self, survey):
        return self.browser.get(f"/review/surveys/{survey['id']}")

    def facility(self, survey):
        return f"/review/facilities/{facility_of(self.store, survey).id}"

    def post(self, path, **form):
        return self.browser.post(path, data=form, follow_redirects=True)

    def act(self, survey, path, **form):
        return self.post(f"/review/surveys/{survey['id']}/{path}", **form)

    def decide(self, survey, decision, page=None, note="A note"):
        form = FilledForm(page or self.page(survey), f"/surveys/{survey['id']}")
        return form.send(self.browser, {"decision": decision, "note": note})

    def first_page(self, survey, query=""):
        report = self.browser.get(f"/review/surveys/{survey['id']}/report.pdf?language=en&{query}", buffered=True)
        return " ".join(PdfReader(io.BytesIO(report.data)).pages[0].extract_text().split())

    def csv(self, query=""):
        text = download(self.browser, "surveys:csv", query).data.decode("utf-8-sig")
        return {row["id"]: row for row in csv.DictReader(io.StringIO(text))}

    def outcomes(self, survey):
        """What the lists, their filters, the exports and the survey's own page say of the survey's block."""
        block_id = row_of(self.store, survey).block_id
        rows = {name: row for name, row in self.csv().items() if row["block_id"] == block_id}
        said = {row["outcome"] for row in rows.values()} - {""}
        for outcome, label in (
            ("urgent", "Urgent"),
            ("study", "Needs a"),
            ("inconclusive", "Inconclusive"),
            ("passes", "Passes"),
        ):
            filtered = self.browser.get(f"/review/?outcome={outcome}").text
            if any(name in filtered for name in rows) or (
                survey["id"] in rows and f"Conclusion {label}" in words(self.page(survey))
            ):
                said.add(outcome)
        return said


@pytest.fixture
def desk(browser, store):
    browser.set_cookie("language", "en")
    yield Desk(browser, store)
    assert check_store(store).problems == []
