import re

import pytest

from server.methods.settings import DEFAULTS, problems, resolve
from tests.server.methods.manual import numbers, table


def test_what_is_not_given_takes_its_default_and_what_is_unknown_is_dropped():
    assert resolve({"meli_light_percent": None, "area_ratio_limit": 2, "other": 1}) == {
        **DEFAULTS,
        "area_ratio_limit": 2,
    }
    assert problems({}) == {}


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"meli_light_percent": 0}, "meli_light_percent"),
        ({"meli_light_percent": "high"}, "meli_light_percent"),
        ({"meli_light_percent": float("nan")}, "meli_light_percent"),
        ({"meli_light_percent": 0.85}, "meli_moderate_percent"),
        ({"area_ratio_limit": 0.9}, "area_ratio_limit"),
        ({"el_salvador_medium_points": 3000}, "el_salvador_low_points"),
        ({"el_salvador_low_points": 3000, "el_salvador_medium_points": 4000}, "el_salvador_medium_points"),
    ],
)
def test_an_impossible_setting_is_named(settings, name):
    assert list(problems(settings)) == [name]


def test_the_manual_lists_every_setting_with_its_default():
    listed = {}
    for cell, [defaults] in table("methods.md", "Setting | Default").items():
        names = re.findall("`(.+?)`", cell)
        listed |= dict.fromkeys(names) if defaults == "none" else dict(zip(names, numbers(defaults), strict=True))
    assert listed == DEFAULTS
