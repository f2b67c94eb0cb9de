"""The surveyor's page object over Selenium, since Playwright cannot drive the system's WebKit."""

from selenium.webdriver.common.by import By
from selenium.webdriver.support.expected_conditions import staleness_of
from selenium.webdriver.support.select import Select

from tests.support.live_server import PASSWORD
from tests.support.tablet import Tablet
from tests.support.waiting import wait_until

# WebDriver gives no access to the console, where Brython prints what it raises.
_WATCH_ERRORS = """
    window.errors = [];
    console.error = (...parts) => errors.push(parts.join(" "));
    addEventListener("error", (event) => errors.push(event.message));
"""


class Page:
    """As much of Playwright's Page as `Tablet` uses in the main job."""

    def __init__(self, driver):
        self.driver = driver

    @property
    def url(self):
        return self.driver.current_url

    def locator(self, css):
        return Locator(self.driver, lambda: self.driver.find_elements(By.CSS_SELECTOR, css), css)

    def evaluate(self, function, argument=None):
        script = f"Promise.resolve(({function})(arguments[0])).then(arguments[1])"
        return self.driver.execute_async_script(script, argument)


class Locator:
    def __init__(self, driver, find, description):
        self._driver = driver
        self._find = find
        self._description = description

    @property
    def first(self):
        return self

    def locator(self, css):
        def find():
            return [inner for outer in self._find() for inner in outer.find_elements(By.CSS_SELECTOR, css)]

        return Locator(self._driver, find, f"{self._description} {css}")

    def element(self):
        found = wait_until(self._find, self._description)[0]
        # In the middle of the window, clear of the header and of toasts.
        self._driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", found)
        return found

    def is_visible(self):
        return any(self._driver.execute_script("return arguments[0].checkVisibility()", one) for one in self._find())

    def click(self):
        self.element().click()

    def check(self):
        if not self.element().is_selected():
            self.element().find_element(By.XPATH, "./ancestor::label").click()

    def fill(self, text):
        entry = self.element()
        if entry.get_attribute("type") == "date":
            # WebDriver cannot type into the date picker.
            change = "for (const kind of ['input', 'change']) entry.dispatchEvent(new Event(kind, {bubbles: true}))"
            self._driver.execute_script(f"const [entry, text] = arguments; entry.value = text; {change}", entry, text)
        else:
            entry.clear()
            entry.send_keys(text)

    def select_option(self, value):
        Select(self.element()).select_by_value(value)


class SeleniumTablet(Tablet):
    def __init__(self, driver, url):
        super().__init__(None, url, Page(driver))
        self.driver = driver

    def open(self, route=""):
        self.driver.get(f"{self.url}/app/" + (f"#{route}" if route else ""))
        self.driver.execute_script(_WATCH_ERRORS)
        wait_until(lambda: self.page.evaluate("() => performance.getEntriesByName('grieta-ready').length"), "the app")
        return self

    def close_window(self):
        """An automated WebKit forgets its storage when it quits, so this is as near as it gets to a restart."""
        self.expect_no_errors()
        old = self.driver.current_window_handle
        self.driver.switch_to.new_window("window")
        new = self.driver.current_window_handle
        self.driver.switch_to.window(old)
        self.driver.close()
        self.driver.switch_to.window(new)
        self.driver.set_window_size(800, 1000)

    def sign_in(self, username="surveyor"):
        self.page.locator("[name=username]").fill(username)
        self.page.locator("[name=password]").fill(PASSWORD)
        self.page.locator("form:has([name=password]) button").click()
        return self

    def tap(self, text):
        path = f'(//button | //a)[normalize-space() = "{text}"]'
        Locator(self.driver, lambda: self.driver.find_elements(By.XPATH, path)[-1:], text).click()

    def follow(self, text):
        gone = staleness_of(self.driver.find_element(By.TAG_NAME, "main"))
        self.tap(text)
        wait_until(lambda: gone(self.driver), f"the screen after {text}")

    def add_photos(self, *paths):
        self.driver.find_element(By.NAME, "gallery").send_keys("\n".join(map(str, paths)))
        shown = "() => [...document.querySelectorAll('.thumbs img')].filter((image) => image.naturalWidth).length"
        wait_until(lambda: self.page.evaluate(shown) == len(paths), "the thumbnails")

    def submit(self):
        self.section("submit")
        self.follow("Entregar el levantamiento")

    def expect_text(self, css, *parts):
        def shown():
            text = self.page.evaluate("(css) => document.querySelector(css)?.textContent ?? ''", css)
            return all(part in text for part in parts)

        wait_until(shown, f"{parts} in {css}")

    def expect_no_errors(self):
        assert self.page.evaluate("() => errors") == []
