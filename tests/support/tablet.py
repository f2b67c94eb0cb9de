"""The tablet app as a surveyor uses it, in Spanish: everything here is a tap or a key."""

import re

from playwright.sync_api import expect

from survey_forms.engine.addresses import field_at
from survey_forms.schema.fields import Choice, ChoiceSet, Flag, Reference
from tests.support.cases import load_case
from tests.support.live_server import PASSWORD


class Tablet:
    def __init__(self, device, url, page=None):
        self.device = device
        self.url = url
        self._page = page

    @property
    def page(self):
        return self._page or self.device.page

    @property
    def survey_id(self):
        return re.search(r"#/s/([^/?]+)", self.page.url)[1]

    @property
    def item_id(self):
        return self.page.url.partition("?")[0].rpartition("/")[2]

    def open(self, route=""):
        """Launch the app. With no route it returns to where it was."""
        self.page.goto("about:blank")
        self.device.open_app(self.url, route, self.page)
        return self

    def sign_in(self, username="surveyor"):
        self.page.get_by_label("Usuario").fill(username)
        self.page.get_by_label("Contraseña").fill(PASSWORD)
        self.tap("Ingresar")
        self.expect_title("Mis levantamientos")
        return self

    def go(self, route):
        """Move within the running app, as a link would."""
        self.page.evaluate(
            """route => new Promise(done => {
                if (location.hash === "#" + route) return done();
                const shown = document.querySelector("main");
                new MutationObserver(() => shown.isConnected || done()).observe(shown.parentNode, {childList: true});
                location.hash = route;
            })""",
            route,
        )

    def section(self, *steps):
        """Of the open survey; with no steps, its front page."""
        self.go("/".join(["/s", self.survey_id, *steps]))

    def tap(self, text):
        """The button or link with exactly this text."""
        self.page.locator("button, a").filter(has_text=re.compile(f"^{re.escape(text)}$")).last.click()

    def follow(self, text):
        """Tap something that leads to another screen, and wait for that screen."""
        shown = self.page.query_selector("main")
        self.tap(text)
        shown.wait_for_element_state("hidden")

    def tap_row(self, text):
        shown = self.page.query_selector("main")
        self.page.locator("a.row", has_text=text).first.click()
        shown.wait_for_element_state("hidden")

    def field(self, name):
        return self.page.locator(f'[data-field="{name}"]')

    def entry(self, name):
        return self.field(name).locator("input, textarea, select").first

    def type(self, name, text):
        self.entry(name).fill(str(text))

    def choose(self, name, value):
        self.field(name).locator(f'input[value="{str(value).lower()}"]').check()

    def enter(self, address, record):
        """Fill the open form with a record's values. `address` says what kind of object it is."""
        for field in field_at(address).fields:
            value = record.get(field.name)
            if value is None or field.internal or hasattr(field, "fields"):
                continue
            if field.rare and not self.field(field.name).is_visible():
                self.page.locator("details:not([open]) summary").first.click()
            if isinstance(field, ChoiceSet):
                for code in value or ["none"]:
                    self.choose(field.name, code)
            elif isinstance(field, (Choice, Flag)):
                self.choose(field.name, value)
            elif isinstance(field, Reference):
                self.entry(field.name).select_option(value)
            else:
                self.type(field.name, str(value).replace(".", ",") if isinstance(value, float) else value)

    def start_survey(self, name=None):
        """Leaves the facility section open, and returns the survey's id."""
        self.go("/")
        self.follow("Nuevo levantamiento")
        if name:
            self.type("name", name)
        return self.survey_id

    def enter_survey(self, survey):
        """A whole survey but its photos. Returns its id, and leaves the last crack open if it has any."""
        survey_id = self.start_survey()
        self.enter(["facility"], survey["facility"])
        self.enter([], survey)
        self.enter(["location"], survey.get("location", {}))
        self.follow("Siguiente: Estructura y sitio")
        self.enter(["structure"], survey["structure"])
        self.enter(["site"], survey["site"])
        self.follow("Siguiente: Planta")
        self.enter(["plan"], survey["plan"])
        self.follow("Siguiente: Pisos, columnas y muros")
        storey_ids = {storey["id"]: self.add_storey(storey) for storey in survey["storeys"]}
        self.follow("Siguiente: Estado del edificio")
        self.enter(["condition"], survey["condition"])
        for crack in survey.get("cracks", []):
            self.add_crack({**crack, "storey": storey_ids[crack["storey"]]})
        return survey_id

    def add_storey(self, storey):
        """From the list of storeys, and back to it."""
        self.follow("Agregar un piso")
        storey_id = self.item_id
        self.enter(["storeys"], storey)
        for element in storey.get("elements", []):
            self.follow("Agregar una columna" if element["kind"] == "column" else "Agregar un muro")
            self.enter(["storeys", storey_id, "elements"], element)
            self.follow("Listo")
        self.follow("Listo")
        return storey_id

    def add_crack(self, crack=None):
        """Leaves the crack open, and returns its id."""
        self.section("cracks")
        self.follow("Agregar una grieta")
        self.enter(["cracks"], crack or {})
        return self.item_id

    def pick_photos(self, *pictures, through="gallery", name="image.jpg"):
        """Hand over pictures' bytes as the `camera`, the `gallery` or `measure` would, without waiting for them."""
        files = [{"name": name, "mimeType": "image/jpeg", "buffer": picture} for picture in pictures]
        self.page.locator(f'input[name="{through}"]').set_input_files(files)

    def add_photos(self, *pictures, **how):
        thumbs = self.page.locator(".thumbs a")
        before = thumbs.count()
        self.pick_photos(*pictures, **how)
        expect(thumbs).to_have_count(before + len(pictures))
        self.wait_until_saved()

    def submit(self):
        self.section("submit")
        self.follow("Entregar el levantamiento")
        expect(self.page.locator(".standing")).to_contain_text("Entregado")
        self.wait_until_saved()

    def agree_to_reopen(self):
        """Say yes when the next edit asks whether to change a submitted survey."""
        self.page.once("dialog", lambda dialog: dialog.accept())

    def sync(self):
        """Tap the list's button, and come back."""
        route = self.page.url.partition("#")[2] or "/"
        self.go("/")
        self.tap("Sincronizar")
        self.go(route)

    def expect_title(self, text):
        expect(self.page.locator("h1")).to_have_text(text)

    def wait_until_saved(self):
        expect(self.page.locator("#status-saved")).to_have_text("✓ Guardado")

    def wait_until_sent(self):
        expect(self.page.locator("#status-sent")).to_have_text("✓ Todo enviado")


def open_case(tablet, server, case, status="draft"):
    """Bring a survey, or the case of that name, to the tablet by way of the server, and open it."""
    survey = load_case(case) if isinstance(case, str) else case
    server.api("surveyor").put_survey(survey, status)
    tablet.go("/")
    tablet.tap("Sincronizar")
    tablet.tap_row(survey["facility"]["name"])
    return survey


def on_server(tablet, server):
    """The open survey, once all of it has arrived."""
    tablet.wait_until_saved()
    # As a returning connection does, so that the screen and its undo stay as they are.
    tablet.page.evaluate("dispatchEvent(new Event('online'))")
    tablet.wait_until_sent()
    return server.api("surveyor").get(f"/api/v1/surveys/{tablet.survey_id}").json()["survey"]
