"""The installation's country and default code."""

import io

import pytest

from tests.support.forms import accept
from tests.support.portfolio import logged, words


def default_site(api):
    return api.get("/changes").json["defaults"]["site"]


def save(browser, name, **form):
    return browser.post(f"/review/settings/{name}", data=form, follow_redirects=True)


@pytest.mark.parametrize(("country", "site"), [("PE", {"demand": "e030_2026"}), ("MX", None), ("", None), ("??", None)])
def test_new_surveys_start_with_the_countrys_code(browser, api, store, country, site):
    save(browser, "country", country=country)
    assert default_site(api) == site
    assert len(logged(store, "country_changed")) == country.isalpha()


def test_a_default_may_name_its_code_alone_and_another_countrys_is_pointed_out(browser, api):
    save(browser, "country", country="EC")
    answer = save(browser, "demand", **{"site.demand": "nsr10", "site.zone": "3", "site.nsr10.u": "1,5"})
    assert default_site(api) == {"demand": "nsr10", "u": 1.5}
    assert "la norma de otro país" in words(answer)


def test_a_default_soil_that_needs_a_site_study_is_refused(browser, api):
    answer = save(browser, "demand", **{"site.demand": "nsr10", "site.nsr10.soil": "F"})
    assert (answer.status_code, default_site(api)) == (422, None)
    assert "estudio de sitio" in words(answer)


def test_a_facility_list_is_read_with_the_default_code(browser, api):
    save(browser, "country", country="PE")
    table = b"name,zone,soil,surveyor\nLima,4,S2,surveyor\nTacna,3,II,surveyor\nPiura,4,S4,surveyor\n"
    preview = browser.post("/review/facilities/import", data={"file": (io.BytesIO(table), "list.csv")})
    assert "Problemas: 2" in words(preview)
    accept(browser, preview)
    [assignment] = api.get("/changes").json["assignments"]
    assert assignment["site"] == {"demand": "e030_2026", "zone": 4, "soil": "S2"}
