"""Units as people write them, and converting between them. The factors are the units' definitions."""

from __future__ import annotations

_G = 9.80665
_POUND_N = 4.4482216152605
_INCH_M = 0.0254
# Of each quantity, its units and their sizes.
_QUANTITIES: tuple[dict[str, float], ...] = (
    {"mm": 0.001, "cm": 0.01, "m": 1, "in": _INCH_M, "ft": 12 * _INCH_M},
    {"m²": 1, "cm²": 1e-4, "ft²": (12 * _INCH_M) ** 2},
    {"kN": 1000, "N": 1, "MN": 1e6, "tf": 1000 * _G, "kgf": _G, "kip": 1000 * _POUND_N, "lb": _POUND_N},
    {"kgf/cm²": 1e4 * _G, "MPa": 1e6, "kPa": 1000, "tf/m²": 1000 * _G, "kgf/m²": _G, "psi": _POUND_N / _INCH_M**2},
    {"tf/m": 1000 * _G, "tf/cm": 1e5 * _G, "kgf/cm": 100 * _G, "kN/m": 1000, "kN/mm": 1e6},
    *[{unit: 1.0} for unit in ("s", "%", "°", "g")],
)
_SPELLINGS = {
    "mm": "milimetros milímetros millimetres millimeters",
    "cm": "cms centimetros centímetros centimetres centimeters",
    "m": "mt mts metro metros metres meters",
    "in": 'inch inches pulg pulgadas "',
    "ft": "feet foot pies '",
    "m²": "mt2 mts2",
    "tf": "tonf ton tnf t",
    "kgf": "kg",
    "kip": "kips",
    "lb": "lbf",
    "kgf/cm²": "kg/cm2",
    "MPa": "n/mm2",
    "kPa": "kn/m2",
    "tf/m²": "tonf/m2 ton/m2 t/m2",
    "kgf/m²": "kg/m2",
    "tf/m": "tonf/m ton/m t/m",
    "s": "seg sec",
    "°": "º grados deg gradosdecimales decimaldegrees wgs84",
}
_OF_A_NUMBER = "0123456789.,+-\u2212 \u00a0\u2009\u202f"


def _plain(text: str) -> str:
    return "".join(text.lower().replace("²", "2").replace("^", "").split()).strip("()[].")


_BY_SPELLING = {
    _plain(spelling): unit
    for units in _QUANTITIES
    for unit in units
    for spelling in (unit, *_SPELLINGS.get(unit, "").split())
}


def unit_named(text: str) -> str | None:
    return _BY_SPELLING.get(_plain(text))


def units_like(unit: str) -> dict[str, float]:
    """Every unit of the same quantity, each with how many of this one it makes."""
    for units in _QUANTITIES:
        if unit in units:
            return {name: size / units[unit] for name, size in units.items()}
    return {}


def split_unit(text: str) -> tuple[str, str]:
    """“0,40 m” gives “0,40” and “m”."""
    for at, sign in enumerate(text):
        is_exponent = at > 0 and sign in "eE" and text[at + 1 : at + 2] in list("0123456789+-")
        if sign not in _OF_A_NUMBER and not is_exponent:
            return text[:at].strip(), text[at:].strip()
    return text.strip(), ""
