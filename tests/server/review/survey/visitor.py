"""One survey, as its supervisor's browser and its surveyor's tablet see it."""

from copy import deepcopy

from server.review.survey.targets import format_address
from survey_forms.engine.addresses import put
from tests.support.forms import FilledForm, confirm

WALL = ["storeys", "s1", "elements", "s1e2"]
LENGTH = [*WALL, "length_m"]


class SurveyPages:
    def __init__(self, browser, tablet, survey_id):
        self.browser, self.tablet, self.id = browser, tablet, survey_id
        self.url = f"/review/surveys/{survey_id}"

    @property
    def view(self):
        return self.tablet.get(f"/surveys/{self.id}").json

    def get(self, path="", at=(), **query):
        return self.browser.get(self.url + path, query_string={"at": format_address(at), **query}, buffered=True)

    def post(self, path="", at=(), **form):
        return self.browser.post(
            self.url + path, query_string={"at": format_address(at)}, data=form, follow_redirects=True
        )

    def decide(self, decision, note="", revision=None):
        return self.post(decision=decision, note=note, revision=revision or self.view["head"])

    def editor(self, address):
        page = self.get("/data", at=address)
        assert page.status_code == 200
        return FilledForm(page, "/data").values

    def edit(self, address, form=None, extra=(), **changes):
        """Open the editor, unless its `form` was opened earlier; change some fields; save."""
        form = form or self.editor(address)
        for name, value in ({f"value.{name}": value for name, value in changes.items()} | dict(extra)).items():
            form.setlist(name, value if isinstance(value, list) else [value])
        return self.post("/data", address, **form.to_dict(flat=False))

    def remove(self, address):
        page = self.post("/remove", address, revision=self.view["head"])
        return confirm(self.browser, page) if page.status_code == 200 else page

    def edit_on_tablet(self, address, value, base=None, status="submitted"):
        base = base or self.view
        survey = deepcopy(base["survey"])
        put(survey, address, value)
        answer = self.tablet.send(survey, parent=base["head"], status=status)
        assert answer.status_code < 300, answer.json
