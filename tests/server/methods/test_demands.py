"""Each code's spectrum, on every branch, against values worked by hand from its tables."""

from itertools import pairwise, product

import pytest
from pytest import approx

from server.methods import assess
from server.methods.drift import seismic_coefficient
from server.methods.nch433 import SOILS
from survey_forms.checks.validation import errors
from survey_forms.schema.fields import Choice
from survey_forms.schema.site import DEMANDS
from tests.server.methods.buildings import assessed, survey

NSR = {"demand": "nsr10", "aa": 0.25, "av": 0.15, "soil": "D"}
NEC = {"demand": "nec15", "zone": 5, "region": "highlands"}
OWN = {"demand": "spectrum", "sa_g": 1.2, "corner_period_s": 0.5}


def peru(year, zone, soil):
    return {"demand": f"e030_{year}", "zone": zone, "soil": soil}


def at(site, period_s=None):
    return survey(site={"u": 1.5, **site}, structure={"period_s": period_s})


@pytest.mark.parametrize(
    ("site", "period_s", "sa_g"),
    [
        (peru(2018, 4, "S1"), 0.02, 1.125),
        (peru(2018, 4, "S2"), 1.2, 0.45 * 1.05 * 1.25),
        (peru(2018, 1, "S3"), 2, 0.1 * 2 * 2.5 * 1.6 / 4),
        (peru(2018, 2, "S0"), 0.6, 0.25 * 0.8 * 1.25),
        (peru(2026, 4, "S2"), 0.6, 0.45 * 1.1 * 2.5),
        (peru(2026, 3, "S3"), 1, 0.35 * 1.2 * 2.25),
        (peru(2026, 2, "S4"), 2, 0.25 * 1.7 * 2.5 * 1.2 * 1.6 / 4),
        (NSR, 0.4, 2.5 * 0.25 * 1.3),
        (NSR, 1, 1.2 * 0.15 * 2.2),
        (NSR, 6, 1.2 * 0.15 * 2.2 * 5.28 / 36),
        (NSR | {"aa": 0.05, "soil": "E"}, 0.1, 2.5 * 0.05 * 2.5),
        (NSR | {"aa": 0.6, "av": 0.6, "soil": "C"}, 1, 1.2 * 0.6 * 1.3),
        (NEC | {"soil": "D"}, 0.6, 2.48 * 0.4 * 1.2),
        (NEC | {"soil": "D"}, 1, 2.48 * 0.4 * 0.55 * 1.28 * 1.19),
        (NEC | {"soil": "E", "region": "east"}, 2, 2.6 * 0.4 * (0.55 * 1.9 * 1.6 / 2) ** 1.5),
        (NEC | {"soil": "A", "zone": 6.0, "region": "coast"}, 0.825, 1.8 * 0.5 * 0.9 / 2),
        (OWN, 0.5, 1.2),
        (OWN, 2, 0.3),
    ],
)
def test_the_demand_follows_the_spectrum(site, period_s, sa_g):
    hirosawa = assessed(at(site, period_s))["hirosawa"]
    assert (hirosawa["iso"], hirosawa["iso_high"]) == approx((1.4 * 1.5 * sa_g / 2, 1.4 * 1.5 * sa_g / 7))


def sites(code):
    options = {each.name: each.options if isinstance(each, Choice) else [0.3] for each in DEMANDS[code].fields}
    return [{"demand": code, **dict(zip(options, values, strict=True))} for values in product(*options.values())]


@pytest.mark.parametrize("code", ["e030_2018", "e030_2026", "nsr10", "nec15", "spectrum"])
def test_every_site_on_offer_has_a_falling_spectrum_or_is_refused_for_its_site_study(code):
    for site in sites(code):
        if problems := errors(at(site)):
            assert [(each["path"], each["code"]) for each in problems] == [("site.soil", "needs_site_study")]
            assert site["soil"] in ("S4", "S5", "F")
        else:
            demands = [assess(at(site, period_s))["hirosawa"]["iso"] for period_s in (0.05, 0.7, 2.2)]
            assert all(earlier >= later > 0 for earlier, later in pairwise(demands))


@pytest.mark.parametrize("site", [peru(2018, 1, "S4"), peru(2026, 4, "S4"), NSR | {"soil": "F"}, NEC | {"soil": "F"}])
def test_a_soil_that_needs_a_site_study_is_refused_with_that_reason(site):
    [problem] = errors(at(site))
    assert "site study" in problem["message"]


def test_the_importance_is_never_assumed():
    assert [each["path"] for each in errors(survey(site=peru(2018, 4, "S1")))] == ["site.u"]


def test_an_unknown_demand_is_not_taken_for_another():
    with pytest.raises(ValueError, match="Unknown demand 'e030'"):
        assess(survey(site={"demand": "e030", "zone": 3, "soil": "II"}))


@pytest.mark.parametrize(("soil", "factor"), [("I", 1), ("IV", 1.3)])
def test_the_least_seismic_coefficient_is_the_larger_of_the_studys_and_ds61s(soil, factor):
    assert seismic_coefficient(0.4, 60, SOILS[soil]) == approx(factor * 0.4 / 6)
