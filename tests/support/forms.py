"""A page's form, as a browser would send it."""

import re
from html.parser import HTMLParser

from werkzeug.datastructures import MultiDict


class FilledForm(HTMLParser):
    """What a browser would send of the form whose action has that ending, were nothing touched."""

    def __init__(self, page, ending):
        super().__init__()
        self.ending, self.action = ending, None
        self.values = MultiDict()
        self.inside = False
        self.name = self.typing = None
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.inside = given.get("action", "").split("?")[0].endswith(self.ending)
            self.action = given["action"] if self.inside else self.action
        elif not self.inside:
            return
        elif tag == "input" and given["type"] != "file":
            if given["type"] not in ("checkbox", "radio") or "checked" in given:
                self.values.add(given["name"], given.get("value", ""))
        elif tag in ("select", "textarea"):
            self.name, self.typing = given["name"], tag == "textarea"
            self.values[self.name] = ""
        elif tag == "option" and "selected" in given:
            self.values[self.name] = given["value"]

    def handle_data(self, data):
        if self.typing:
            self.values[self.name] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        self.typing = False

    def send(self, browser, changes=()):
        for name, value in dict(changes).items():
            self.values.setlist(name, value if isinstance(value, list) else [value])
        return browser.post(self.action, data=self.values.to_dict(flat=False), follow_redirects=True)


def choose(browser, preview, **choices):
    """Read a previewed table again."""
    return FilledForm(preview, preview.request.path).send(
        browser, {f"choice.{key}": value for key, value in choices.items()}
    )


def accept(browser, preview, changes=()):
    button = re.search(r'name="accept" value="(\w+)"', preview.text)
    assert button, "The preview offers nothing to accept"
    return FilledForm(preview, preview.request.path).send(browser, {"accept": button[1], **dict(changes)})


def undo(browser, page):
    return confirm(browser, FilledForm(page, "/undo").send(browser))


def confirm(browser, question, **answers):
    """Say yes to the page that asks first."""
    assert 'name="confirmed"' in question.text, "The page asks nothing"
    return FilledForm(question, question.request.path).send(browser, {"confirmed": "1", **answers})


def download(browser, make, query="", of="surveys"):
    """A file from the Export or Reports menu, once it is ready."""
    browser.post(f"/review/downloads/{of}?{query}", data={"make": make})
    jobs = browser.application.extensions["jobs"]
    job = jobs.all()[0]
    jobs.wait(job, 60)
    return browser.get(f"/review/downloads/{job.id}", buffered=True)
