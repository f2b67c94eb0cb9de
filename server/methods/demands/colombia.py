"""The elastic spectrum of Colombia's NSR-10, title A. Periods in s, accelerations in g."""

from collections.abc import Sequence

from server.methods.demands.spectrum import Ordinate
from survey_forms.types.survey import Site

# Tables A.2.4-3 and A.2.4-4, at Aa or Av of 0.1, 0.2, 0.3, 0.4 and 0.5.
FA = {
    "A": (0.8,) * 5,
    "B": (1.0,) * 5,
    "C": (1.2, 1.2, 1.1, 1.0, 1.0),
    "D": (1.6, 1.4, 1.2, 1.1, 1.0),
    "E": (2.5, 1.7, 1.2, 0.9, 0.9),
}
FV = {
    "A": (0.8,) * 5,
    "B": (1.0,) * 5,
    "C": (1.7, 1.6, 1.5, 1.4, 1.3),
    "D": (2.4, 2.0, 1.8, 1.6, 1.5),
    "E": (3.5, 3.2, 2.8, 2.4, 2.4),
}


def site_coefficient(row: Sequence[float], acceleration: float) -> float:
    """NSR-10 (2010), tables A.2.4-3 and A.2.4-4: linear between columns, constant beyond; acceleration in g."""
    place = min(max(acceleration * 10 - 1, 0), len(row) - 1)
    left = min(int(place), len(row) - 2)
    return row[left] + (place - left) * (row[left + 1] - row[left])


def nsr10(site: Site, period: float) -> Ordinate:
    """NSR-10 (2010), section A.2.6.1, without the importance coefficient; period in s, Sa in g."""
    aa, av = site["aa"], site["av"]
    fa, fv = site_coefficient(FA[site["soil"]], aa), site_coefficient(FV[site["soil"]], av)
    tc, tl = 0.48 * av * fv / (aa * fa), 2.4 * fv
    terms = {"Aa": aa, "Av": av, "Fa": fa, "Fv": fv, "TC": tc, "TL": tl}
    if period <= tc:
        return Ordinate(2.5 * aa * fa, "2.5 Aa Fa", terms)
    if period <= tl:
        return Ordinate(1.2 * av * fv / period, "1.2 Av Fv / T", terms)
    return Ordinate(1.2 * av * fv * tl / period**2, "1.2 Av Fv TL / T²", terms)
