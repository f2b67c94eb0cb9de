"""Signing a tablet in with a supervisor's one-time code."""

from playwright.sync_api import expect

from server.store.accounts import find_user
from server.store.actors import COMMAND_LINE
from server.store.devices import issue_pairing_code
from server.workflow.upgrading import open_folder
from tests.support.tablet import Tablet


def code_for(server, username):
    with open_folder(server.data) as store, store.write() as session:
        return issue_pairing_code(session, find_user(session, username).id, COMMAND_LINE)


def test_a_code_works_once_and_never_switches_accounts_unasked(live_server, new_device):
    live_server.add_user("surveyor2")
    code = code_for(live_server, "surveyor")
    tablet = Tablet(new_device(precompiled=True, service_workers="block"), live_server.url).open(f"/pair/{code}")
    main = tablet.page.locator("main")
    expect(main).to_contain_text("Sesión de surveyor")

    tablet.go(f"/pair/{code}")
    tablet.tap("Usar el código")
    expect(main.locator(".notice.bad")).to_be_visible()
    tablet.go(f"/pair/{code_for(live_server, 'surveyor2')}")
    expect(main).to_contain_text("Aquí está abierta la sesión de surveyor")
    tablet.tap("Usar el código")
    expect(main).to_contain_text("Sesión de surveyor2")


def test_a_safari_tab_leaves_the_code_for_the_installed_app(live_server, new_device):
    code = code_for(live_server, "surveyor")
    safari = new_device(precompiled=True, service_workers="block")
    safari.context.add_init_script("navigator.standalone = false")
    expect(safari.open_app(live_server.url, f"/pair/{code}").locator("main")).to_contain_text(code)

    installed = Tablet(new_device(precompiled=True, service_workers="block"), live_server.url).open()
    installed.page.get_by_text("Tengo un código copiado").click()
    installed.page.get_by_label("Código").fill(code)
    installed.tap("Usar el código")
    installed.expect_title("Mis levantamientos")
