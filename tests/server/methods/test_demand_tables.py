"""Every cell of the codes' tables in the manual, put through the manual's formulas."""

from itertools import product

import pytest
from pytest import approx

from server.methods.demands import required_index
from server.methods.drift import seismic_coefficient
from server.methods.nch433 import SOILS
from tests.server.methods.buildings import survey
from tests.server.methods.manual import numbers, table

# In steps of 4 %, so that a corner which has moved puts some period on the wrong branch.
PERIODS = [0.1 * 1.04**step for step in range(120)]


def iso(period_s, **site):
    return required_index(survey(site=site, structure={"period_s": period_s}))["iso"]


def sa(period_s, **site):
    return iso(period_s, u=1, **site) * 2 / 1.4


def test_chile():
    for names, cells in table("methods.md", "Soil (letters").items():
        s, t0, t_prime, exponent = map(float, cells)
        for soil in names.split(", "):
            assert iso(2 * t0, demand="nch433", zone=3, soil=soil) == approx(1.47 * s * 0.4 * 0.8), soil
            assert seismic_coefficient(0.4, 2 * t_prime, SOILS[soil]) == approx(
                max(0.55 / 2**exponent, s * min(0.55 / 2**exponent, 0.36))
            ), soil


@pytest.mark.parametrize(
    ("year", "columns"),
    [(2018, {"S0": 1, "S1": 2, "S2": 3, "S3": 4}), (2026, {"S0": 1, "S1": 2, "S2": 5, "S3": 6, "S4": 7})],
)
def test_peru(year, columns):
    rows = table("methods.md", "Zone | Z | S0")
    for (soil, column), zone in product(columns.items(), "1234"):
        if rows[zone][column] != "Site study":
            s, tp, tl = (float(rows[name][column]) for name in (zone, "TP (s)", "TL (s)"))
            expected = [float(rows[zone][0]) * s * 2.5 * min(1, tp / t, tp * tl / t**2) for t in PERIODS]
            found = [sa(t, demand=f"e030_{year}", zone=int(zone), soil=soil) for t in PERIODS]
            assert found == approx(expected), (zone, soil)


@pytest.mark.parametrize("soil", "ABCDE")
def test_colombia(soil):
    # Rock has one value for every column.
    fas, fvs = ((numbers(cell) * 5)[:5] for cell in table("methods.md", "Soil | Fa at")[soil])
    for a, fa, fv in zip((0.1, 0.2, 0.3, 0.4, 0.5), fas, fvs, strict=True):
        expected = [min(2.5 * a * fa, 1.2 * a * fv / t, 1.2 * a * fv * 2.4 * fv / t**2) for t in PERIODS]
        assert [sa(t, demand="nsr10", aa=a, av=a, soil=soil) for t in PERIODS] == approx(expected), a


@pytest.mark.parametrize("soil", "ABCDE")
def test_ecuador(soil):
    rows = table("methods.md", "Zone | 1 | 2")
    rock = {"A": (0.9, 0.9, 0.75), "B": (1, 1, 0.75)}
    for at, z in enumerate(map(float, rows["Z"])):
        fa, fd, fs = rock.get(soil) or (float(rows[f"{name}, {soil}"][at]) for name in ("Fa", "Fd", "Fs"))
        tc, r = 0.55 * fs * fd / fa, 1.5 if soil == "E" else 1
        found = [sa(t, demand="nec15", zone=at + 1, soil=soil, region="coast") for t in (0.1, 2 * tc)]
        assert found == approx([1.8 * z * fa, 1.8 * z * fa / 2**r]), at + 1
