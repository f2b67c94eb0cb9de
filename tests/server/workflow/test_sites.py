"""The register's site, the site's hazards, and what an import says of keys that it does not read."""

import io
import json

import pytest

from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from server.store.installation import set_default_site
from survey_forms.domain.sites import materials_offer, registered_site, site_offer, starting_values
from tests.server.methods.buildings import post
from tests.support.cases import load_misleading
from tests.support.editing import edited
from tests.support.facilities import load, row_of
from tests.support.forms import FilledForm
from tests.support.portfolio import sound, words

ZONE_1 = load_misleading("zone-1-in-zone-3")
HEADINGS = "Código,Nombre,Comuna,Cuerpo,Zona,Suelo,Encuestador\n"


def register(store, *rows):
    load(store, HEADINGS + "".join(f"900001,Hospital Costa Inventada,Villa Ficticia,{row}\n" for row in rows))


def offered(api):
    return {each["block"]: each["site"] for each in api.get("/changes").json["assignments"]}


@pytest.mark.parametrize("register_first", [True, False])
def test_a_survey_that_contradicts_the_register_is_doubtful_until_the_register_is_corrected(
    store, api, desk, register_first
):
    if register_first:
        register(store, ",3,D,")
    api.send(ZONE_1)
    register(store, ",3,D,")
    view = api.get(f"/surveys/{ZONE_1['id']}").json
    assert desk.outcomes(ZONE_1) == {view["result"]["outcome"]["code"], view["standing"]["code"]} == {"inconclusive"}
    assert "Zone 1, unlike the register" in desk.first_page(ZONE_1)
    register(store, ",1,II,")
    assert desk.outcomes(ZONE_1) == {"passes"}


def test_a_confirmed_site_passes_until_either_side_changes(store, api, desk):
    register(store, ",1,D,")
    api.send(ZONE_1)
    assert "The register gives “D”." in words(desk.page(ZONE_1))
    FilledForm(desk.page(ZONE_1), "/confirm").send(desk.browser)
    assert desk.outcomes(ZONE_1) == {"passes"}
    register(store, ",1,E,")
    assert desk.outcomes(ZONE_1) == {"inconclusive"}


@pytest.mark.parametrize(
    ("site", "outcome"),
    [
        ({"demand": "nch433", "zone": 1, "soil": "unknown"}, "passes"),
        ({"demand": "custom", "eso": 0.3, "z": 1}, "inconclusive"),
    ],
)
def test_an_unknown_soil_contradicts_nothing_and_another_code_does(store, api, site, outcome):
    register(store, ",1,D,")
    assert api.send(ZONE_1 | {"site": site}).json["standing"]["code"] == outcome


def test_each_block_has_its_own_soil_and_lends_it_to_no_other(store, api, surveyor):
    register(store, *(f"{row},{surveyor.username}" for row in ("Norte,3,B", "Sur,3,E", "Este,,")))
    assert {block: site.get("soil") for block, site in offered(api).items()} == {"Norte": "B", "Sur": "E", "Este": None}
    register(store, ",2,,")
    assert {site["zone"] for site in offered(api).values()} == {2}
    south = edited(ZONE_1 | {"block": "Sur"}, "site/zone", 2)
    assert [each["address"] for each in api.send(south).json["standing"]["reasons"]] == [["site", "soil"]]


def test_only_the_register_is_filled_in_and_the_rest_is_offered():
    default, own = {"demand": "nch433", "zone": 1, "soil": "A"}, {"demand": "nch433", "zone": 3}
    assignments = [
        {"facility": {"id": "f"}, "block_id": name, "site": site} for name, site in ((None, own), ("n", default))
    ]
    assert registered_site(assignments, {"facility": {"id": "f"}, "block_id": "s"}) == own
    assert starting_values(own, default)["site"] == own
    assert starting_values({}, default)["site"] == {"demand": "nch433"}
    assert set(starting_values({}, None)["structure"].values()) == {"unknown"}
    assert (site_offer(own, default), site_offer({"demand": "nsr10"}, default)) == ({"soil": "A"}, {})
    tested = {"concrete_strength_kgf_cm2": 250, "concrete_strength_source": "tested", "system": "walls"}
    assert materials_offer({}, tested) == {"concrete_strength_kgf_cm2": 250, "concrete_strength_source": "assumed"}


@pytest.mark.parametrize("ticked", [{}, {"default_site": "1"}])
def test_the_desk_takes_the_default_site_only_if_it_is_ticked(store, desk, api, surveyor, ticked):
    default = {"demand": "nch433", "zone": 2, "soil": "B"}
    with store.write() as session:
        set_default_site(session, default, COMMAND_LINE)
    typed = {"visit.name": "Posta", "visit.block": "A", "visit.surveyed_on": "2026-01-01", "surveyor": surveyor.id}
    desk.post("/review/paper", **typed, **ticked)
    [view] = api.get("/changes").json["surveys"]
    assert view["survey"]["site"] == (default if ticked else {"demand": "nch433"})


def test_hazards_can_be_filtered(api, desk):
    coast = post(hazards=["tsunami", "liquefaction"])
    api.send(coast), api.send(sound("Inland"))
    assert [list(desk.csv(f"hazard={name}")) for name in ("tsunami", "landslide")] == [[coast["id"]], []]
    assert desk.csv()[coast["id"]]["hazards"] == "tsunami; liquefaction"
    assert "Inland" not in desk.browser.get("/review/?hazard=tsunami").text


def test_an_import_names_the_keys_that_it_does_not_read(store):
    survey = load_misleading("misspelt-keys")
    [note] = import_file(store, io.BytesIO(json.dumps(survey).encode()), COMMAND_LINE).notes
    assert "crack, condition.damage_categroy" in note
    assert row_of(store, survey).outcome == "inconclusive"
