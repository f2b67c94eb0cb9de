"""The list of a surveyor with much behind them and much ahead."""

from playwright.sync_api import expect

from server.store.actors import COMMAND_LINE
from server.store.surveys import get_survey
from server.workflow.decisions import add_comment, return_survey
from server.workflow.upgrading import open_folder
from tests.support.accessibility import assert_accessible
from tests.support.editing import fresh_survey
from tests.support.facilities import load
from tests.support.tablet import Tablet
from tests.support.tools import PHONE


def test_a_returned_survey_comes_first_and_neither_assignments_nor_history_hide_the_other(new_device, live_server):
    api, surveys = live_server.api("surveyor"), [fresh_survey(facility={"name": f"Visto {n}"}) for n in range(12)]
    for survey in surveys:
        api.put_survey(survey, "submitted")
    api.put_survey(fresh_survey(facility={"name": "A medias"}))
    with open_folder(live_server.data) as store:
        load(store, "Nombre;Código;Encuestador\n" + "".join(f"Posta {n};{n};surveyor\n" for n in range(10, 50)))
        tablet = Tablet(new_device(precompiled=True, **PHONE), live_server.url).open().sign_in()
        page, oldest = tablet.page, surveys[0]["id"]
        names, first_five = page.locator(".row strong"), [f"Posta {n}" for n in range(10, 15)]
        expect(names).to_contain_text(["A medias", *first_five, "Visto 11"])
        with store.write() as session:
            add_comment(session, oldest, "Falta un muro", COMMAND_LINE)
            return_survey(session, oldest, get_survey(session, oldest).head_id, COMMAND_LINE)
    tablet.tap("Sincronizar")
    expect(names.first).to_have_text("Visto 0")
    expect(names).to_contain_text(["Visto 0", "A medias", *first_five, "Visto 11"])
    assert_accessible(page)
    tablet.tap("Mostrar más (35)")
    expect(names).to_contain_text(["Posta 14", "Posta 15"])
    page.get_by_role("searchbox").fill("49")
    expect(names).to_have_text(["Posta 49"])
