"""An engineer's own conclusion stands beside the computed one."""

from io import BytesIO

import pytest
from docx import Document

from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from tests.support.editing import edited
from tests.support.facilities import row_of
from tests.support.forms import FilledForm, confirm, download
from tests.support.portfolio import EVACUATE, add, words
from tests.support.retrofits import failing_frame, pdf_pages

ACTION = "Shore <b>within</b> 72 hours & {{ call }}"
PAGE = b"<script>alert(1)</script>"


def determine(desk, survey, outcome, document=PAGE, answers=None, page=None):
    form = FilledForm(page or desk.browser.get(f"/review/surveys/{survey['id']}/determination"), "/determination")
    said = {
        "outcome": outcome,
        "why": "A detailed study",
        "actions": ACTION,
        "engineer": "Example",
        "registration": "1",
    }
    seen = form.values.getlist("seen")
    files = {"document": (BytesIO(document), "study.html")} if document else {}
    return desk.act(survey, "determination", **said, **files, seen=seen, answers=seen if answers is None else answers)


@pytest.fixture
def survey(api):
    api.send(frame := failing_frame(), revision="r1")
    return frame


def test_every_view_shows_both_and_its_actions_lead_the_reports(desk, store, survey):
    determine(desk, survey, "passes")
    assert [desk.csv()[survey["id"]][name] for name in ("outcome", "determination")] == ["study", "passes"]
    for path in ("/review/", desk.facility(survey), f"/review/surveys/{survey['id']}"):
        shown = words(desk.browser.get(path))
        assert "Engineer: Passes" in shown and "Needs a" in shown, path
    first = desk.first_page(survey)
    assert ACTION in first and "Needs a" in first
    of_facility = desk.browser.get(desk.facility(survey) + "/report.pdf?language=en", buffered=True)
    assert ACTION in pdf_pages(of_facility.data)[0]
    word = desk.browser.get(f"/review/surveys/{survey['id']}/report.docx?language=en", buffered=True)
    assert ACTION in "".join(Document(BytesIO(word.data)).element.xpath("//w:t/text()"))


@pytest.mark.parametrize(
    ("given", "said"), [({"document": b""}, "attach the document"), ({"answers": []}, "tick every")]
)
def test_a_better_conclusion_needs_its_document_and_answers_every_reason(desk, store, survey, given, said):
    refusal = determine(desk, survey, "passes", **given)
    assert said in words(refusal) and "A detailed study" in refusal.text and row_of(store, survey).determination is None


@pytest.mark.parametrize(
    ("address", "value", "stands"),
    [
        ("notes", "Seen again", "passes"),
        ("structure/concrete_strength_kgf_cm2", 220, "passes"),
        ("structure/concrete_strength_kgf_cm2", 180, None),
        ("condition", EVACUATE, None),
    ],
)
def test_it_lapses_on_a_new_or_worse_reason(desk, store, api, survey, address, value, stands):
    determine(desk, survey, "passes")
    api.send(edited(survey, address, value), parent="r1")
    assert row_of(store, survey).determination == stands
    assert ("has lapsed" in desk.first_page(survey)) == (not stands)


def test_it_clears_no_urgent_damage_nor_what_arrived_while_it_was_written(desk, store, api, survey):
    page = desk.browser.get(f"/review/surveys/{survey['id']}/determination")
    api.send(edited(survey, "condition", EVACUATE), parent="r1")
    assert "changed while" in words(determine(desk, survey, "passes", page=page))
    assert "clears urgent damage" in words(determine(desk, survey, "study"))


def test_its_document_is_only_a_download_and_travels_with_its_withdrawal(desk, store, empty_store, survey):
    determine(desk, survey, "passes")
    address = f"/review/surveys/{survey['id']}/determination/{row_of(store, survey).determination_id}"
    answer = desk.browser.get(address + "/document", buffered=True)
    assert (answer.data, answer.mimetype) == (PAGE, "application/octet-stream")
    assert answer.headers["Content-Disposition"].startswith("attachment")
    for stands in ("passes", None):
        exported = download(desk.browser, "surveys:json").data
        import_file(empty_store, BytesIO(exported), COMMAND_LINE)
        assert row_of(empty_store, survey).determination == row_of(store, survey).determination == stands
        confirm(desk.browser, desk.browser.post(address + "/withdraw"))


@pytest.mark.parametrize(("storeys", "most"), [(1, 3), (4, 5)])
def test_a_report_is_short_until_annexes_are_ticked(desk, store, storeys, most):
    [name] = add(store, failing_frame(storeys))
    short, whole = (
        pdf_pages(desk.browser.get(f"/review/surveys/{name}/report.pdf{query}", buffered=True).data)
        for query in ("", "?annex=arithmetic&annex=methods")
    )
    assert len(short) <= most and len(short) < len(whole)
