"""Steps that the fault scenarios share."""

from uuid import uuid4

from playwright.sync_api import expect

from tests.support.waiting import wait_until


def reconnect(tablet):
    """Start a round as a returning connection does, without leaving the screen."""
    tablet.page.evaluate("dispatchEvent(new Event('online'))")


def sync_fully(tablet):
    tablet.wait_until_saved()
    reconnect(tablet)
    tablet.wait_until_sent()


def meet(tablet, rule):
    """Sync until the proxy's rule has struck once more."""
    hits = rule.hits
    tablet.wait_until_saved()
    reconnect(tablet)
    wait_until(lambda: rule.hits > hits, "the fault to strike")


def expect_unsent(tablet, count):
    expect(tablet.page.locator("#status-sent")).to_have_text(f"↑ {count} por enviar")


def expect_text(tablet, text):
    expect(tablet.page.locator("#app")).to_contain_text(text)


def view_of(api, survey_id):
    return api.get(f"/api/v1/surveys/{survey_id}").json()


def surveys_of(api):
    views, page = [], {"cursor": 0, "more": True}
    while page["more"]:
        page = api.get(f"/api/v1/changes?since={page['cursor']}").json()
        views += page["surveys"]
    return views


def names_on_server(api):
    """A sync may come between starting a survey and naming it."""
    return sorted(view["survey"]["facility"].get("name", "") for view in surveys_of(api))


def edit_on_server(api, survey_id, **changes):
    view = view_of(api, survey_id)
    body = {"parent": view["head"], "status": "draft", "survey": {**view["survey"], **changes}}
    api.put(f"/api/v1/surveys/{survey_id}/revisions/{uuid4()}", json=body).raise_for_status()


def start_with_photos(tablet, name, *pictures):
    survey_id = tablet.start_survey(name)
    tablet.section("photos")
    tablet.add_photos(*pictures)
    return survey_id


def expect_photos_on_server(api, survey_id, count):
    view = view_of(api, survey_id)
    assert (len(view["survey"]["photos"]), view["missing_photos"], view["conflicts"]) == (count, [], [])


def expect_pictures(tablet, selector, count):
    loaded = f"() => [...document.querySelectorAll('{selector}')].filter(image => image.naturalWidth).length"
    wait_until(lambda: tablet.page.evaluate(loaded) == count, "the pictures to show")


def save_rescue_file(tablet, path):
    tablet.go("/device")
    with tablet.page.expect_download() as download:
        tablet.tap("Guardar un archivo de rescate")
    download.value.save_as(path)
    return path


def take_rescue_file(tablet, path, surveys, photos):
    tablet.go("/device")
    tablet.page.locator('input[name="rescue"]').set_input_files(path)
    outcome = f"Levantamientos: {surveys}. Fotos: {photos}." if surveys or photos else "ya tenía todo"
    expect(tablet.page.locator("#rescue-outcome")).to_contain_text(outcome)


def wait_until_known(proxy):
    """The server has heard of the tablet, which reports on itself only after the rest of a round."""
    wait_until(lambda: ("POST", "/api/v1/tablet", 200) in proxy.log, "the tablet to report")


def dismiss_other_address(tablet):
    """The user's other installation has been silent, so this one does not say that all is sent until it is told."""
    route = tablet.page.url.partition("#")[2] or "/"
    tablet.go("/")
    tablet.tap("Es otra tableta")
    tablet.go(route)
