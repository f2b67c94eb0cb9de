"""What a supervisor does, for tests that are about something else."""

from copy import deepcopy

from playwright.sync_api import expect

from server.store.surveys import get_revision
from server.workflow.revisions import revise
from survey_forms.engine.addresses import put
from tests.support.accounts import PASSWORD


def correct(session, survey_id, parent_id, address, value, by):
    document = deepcopy(get_revision(session, survey_id, parent_id).document)
    put(document, address, value)
    return revise(session, survey_id, parent_id, document, by)


def sign_in(page, url):
    page.goto(f"{url}/review/")
    expect(page.get_by_label("Usuario")).to_be_focused()
    page.keyboard.type("supervisor")
    page.keyboard.press("Tab")
    page.keyboard.type(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Levantamientos")).to_be_visible()
