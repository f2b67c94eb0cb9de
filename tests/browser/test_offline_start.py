"""The app opens without a server wherever that is possible, and says so wherever it is not."""

import pytest
from playwright.sync_api import expect

from server.tablet.bundle import FOR_FORMS, launch_modules, read_modules
from tests.support.accessibility import assert_accessible
from tests.support.cases import load_case
from tests.support.fault_proxy import FaultProxy, captive_portal
from tests.support.images import jpeg
from tests.support.tablet import Tablet
from tests.support.waiting import wait_until

INSTALL_ADVICE = "Instale la aplicación antes de empezar"


def test_every_screen_opens_with_no_server_no_http_cache_and_a_restarted_browser(live_server, device, brython):
    survey = load_case("three-storey-masonry") | {"non_structural": [{"id": "n1", "name": "Cielo falso"}]}
    live_server.api("surveyor").put_survey(survey)
    tablet = Tablet(device, live_server.url).open().sign_in()
    expect(tablet.page.locator("a.row")).to_have_count(1)
    expect(tablet.page.locator("#status-offline")).to_contain_text("Funciona sin conexión")
    live_server.stop()
    device.clear_http_cache()
    device.restart()

    tablet.open(f"/s/{survey['id']}/crack/k1").add_photos(jpeg(640, 480))
    photo = tablet.page.locator(".thumbs a").get_attribute("href").rpartition("/")[2]
    items = {"storey": "s1", "drawing": "s1", "element": "s1/s1e1", "crack": "k1", "item": "n1"}
    items |= {"photo": photo, "marks": photo}
    outer, inner = brython.run("from client.navigation import routes\nreturn routes.SCREENS, routes.SURVEY_SCREENS")
    routes = {f"/s/{survey['id']}/{name}/{items.get(name, '')}": screen for name, screen in inner.items()}
    del routes[f"/s/{survey['id']}/form/"]  # test_own_questions.py opens one offline.
    del routes[f"/s/{survey['id']}/quick/"]  # And test_quick_survey.py one of these.
    routes |= {f"/{name}": screen for name, screen in outer.items()}
    for route, screen in routes.items():
        tablet.go(route.rstrip("/") or "/")
        expect(tablet.page.locator("main")).not_to_be_empty()
        assert tablet.page.evaluate("name => name in __BRYTHON__.imported", screen.rpartition(".")[0]), route
    assert sorted(tablet.page.evaluate("Object.keys(GRIETA.compiled)")) == [
        name for name in read_modules() if not name.startswith(FOR_FORMS)
    ]


def test_a_launch_runs_only_the_modules_that_are_compiled_for_it(live_server, new_device):
    survey = load_case("mixed-ward")
    live_server.api("surveyor").put_survey(survey)
    device = new_device(precompiled=True, service_workers="block")
    expect(Tablet(device, live_server.url).open().sign_in().page.locator("a.row")).to_have_count(1)
    device.context.add_init_script("""performance.mark = ((mark) => (name) => {
        window.ran = Object.keys(window.__BRYTHON__?.imported ?? {}).filter((each) => each in GRIETA.modules);
        mark(name);
    })(performance.mark.bind(performance))""")
    for route in ("/", f"/s/{survey['id']}/storey/s1"):
        ran = set(device.open_app(live_server.url, route, device.new_tab()).evaluate("ran"))
        assert "client.main" in ran and ran - set(launch_modules(read_modules())) == set()


def test_chromium_finds_nothing_against_installing_it(live_server, new_device):
    # The headless shell installs nothing, and so would object to nothing.
    device = new_device(whole_browser=True)
    device.open_app(live_server.url)
    device.wait_until_offline_ready()
    answer = device.context.new_cdp_session(device.page).send("Page.getInstallabilityErrors")
    assert answer["installabilityErrors"] == []


def test_a_captive_portals_page_is_never_kept_as_the_app(live_server, device):
    with FaultProxy(live_server.url) as proxy:
        # The page itself gets through. The portal answers the service worker, which asks for it by name.
        portal = proxy.inject(captive_portal, path="index.html")
        tablet = Tablet(device, proxy.url).open().sign_in()
        wait_until(lambda: portal.hits, "the service worker to meet the portal")
        tablet.page.evaluate("""async () => {
            const worker = (await navigator.serviceWorker.getRegistration())?.installing;
            if (worker) await new Promise(ended => worker.addEventListener("statechange", ended));
        }""")
        assert tablet.page.evaluate("caches.match('index.html', {ignoreVary: true}).then(Boolean)") is False
        expect(tablet.page.locator("#status-offline")).to_contain_text("Requiere conexión")

        proxy.heal()
        tablet.page.evaluate("dispatchEvent(new Event('online'))")
        expect(tablet.page.locator("#status-offline")).to_contain_text("Funciona sin conexión")

        proxy.inject(captive_portal, path="")
        device.clear_http_cache()
        device.restart()
        tablet.open().expect_title("Mis levantamientos")


@pytest.mark.parametrize("drop", ["caches.delete(name)", "(await caches.open(name)).delete('index.html')"])
def test_files_that_the_browser_has_dropped_are_fetched_again(live_server, device, drop):
    page = device.open_app(live_server.url)
    device.wait_until_offline_ready()
    page.evaluate(f"caches.keys().then(names => Promise.all(names.map(async name => {drop})))")
    tablet = Tablet(device, live_server.url).open()
    device.wait_until_offline_ready()
    live_server.stop()
    device.clear_http_cache()
    expect(tablet.open().page.get_by_label("Usuario")).to_be_visible()


def test_over_plain_http_it_says_that_offline_work_is_unavailable_and_how_to_get_it(live_server, new_device):
    device = new_device(arguments=["--host-resolver-rules=MAP laptop.test 127.0.0.1"])
    tablet = Tablet(device, f"http://laptop.test:{live_server.port}").open()
    warning = tablet.page.get_by_text("no están disponibles en esta dirección")
    expect(warning).to_contain_text("grieta serve --lan")
    tablet.sign_in()
    expect(warning).to_be_visible()
    expect(tablet.page.locator("#status-offline")).to_contain_text("Requiere conexión")


def test_a_safari_tab_advises_installing_first_and_the_installed_app_does_not(live_server, new_device):
    device = new_device(service_workers="block")
    device.context.add_init_script("navigator.standalone ??= false")
    tablet = Tablet(device, live_server.url).open()
    expect(tablet.page.get_by_text(INSTALL_ADVICE)).to_contain_text("siete días")
    device.context.add_init_script("navigator.standalone = true")
    tablet.open().sign_in()
    expect(tablet.page.locator("#status-offline")).not_to_be_empty()
    expect(tablet.page.get_by_text(INSTALL_ADVICE)).to_have_count(0)


def test_it_asks_for_persistent_storage_and_shows_the_answer(live_server, new_device):
    device = new_device(precompiled=True, whole_browser=True, service_workers="block")
    tablet = Tablet(device, live_server.url).open().sign_in()
    tablet.go("/device")
    expect(tablet.page.locator("#protection")).to_contain_text("no ha aceptado")
    session = device.context.new_cdp_session(tablet.page)
    session.send("Browser.grantPermissions", {"origin": live_server.url, "permissions": ["durableStorage"]})
    tablet.tap("Pedirlo de nuevo")
    expect(tablet.page.locator("#protection")).to_contain_text("El navegador aceptó")


@pytest.mark.parametrize(
    ("damage", "spanish", "english"),
    [
        ("delete Array.prototype.toReversed", "demasiado antiguo", "too old"),
        ("Object.defineProperty(window, 'customElements', {value: {}})", "no pudo abrirse", "could not start"),
    ],
)
def test_a_browser_that_cannot_run_it_gets_a_message_not_a_blank_page(live_server, device, damage, spanish, english):
    device.context.add_init_script(damage)
    device.page.goto(f"{live_server.url}/app/")
    expect(device.page.get_by_text(spanish)).to_be_visible()
    expect(device.page.get_by_text(english)).to_be_visible()
    assert_accessible(device.page)
    device.errors.clear()  # Brython's own, on loading.


def test_a_first_visit_leaves_the_console_clean_and_the_guide_on_the_tablet(live_server, new_device):
    device, said = new_device(whole_browser=True), []
    device.context.on("console", lambda message: said.append(message.text))
    page = device.open_app(live_server.url)
    device.wait_until_offline_ready()
    assert said == []
    live_server.stop()
    page.get_by_role("link", name="Guía de terreno").click()
    expect(page.locator(".guide")).to_contain_text("Antes de salir")
    expect(page.locator(".guide img").first).not_to_have_js_property("naturalWidth", 0)


def test_the_last_list_takes_taps_before_python_starts_and_goes_with_its_user(live_server, new_device):
    live_server.api("surveyor").put_survey(load_case("mixed-ward"))
    tablet = Tablet(new_device(precompiled=True, service_workers="block"), live_server.url).open().sign_in()
    page, kept = tablet.page, "localStorage.getItem('grieta.last_list') || ''"
    for target, title in (("button.primary", "Establecimiento y ubicación"), ("a.row:last-child", "Hospital")):
        tablet.go("/")
        wait_until(lambda: "Hospital" in page.evaluate(kept), "the list to be kept")
        held = []
        page.goto("about:blank")
        page.route("**/boot.*.js", lambda route, _request, held=held: held.append(route))
        page.goto(f"{live_server.url}/app/", wait_until="commit")
        expect(page.locator(".chip")).to_have_text(["", "", ""])
        page.locator("button.primary").evaluate("(button) => { button.textContent = 'Other words' }")
        page.locator(target).click()
        held[0].continue_()
        page.unroute("**/boot.*.js")
        expect(page.locator("header h1")).to_contain_text(title)
    assert page.evaluate(kept) == ""
