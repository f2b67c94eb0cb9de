"""The elastic spectrum of Ecuador's NEC-SE-DS (2015). Periods in s, accelerations in g."""

from server.methods.demands.spectrum import Ordinate
from survey_forms.schema.site import ECUADOR_Z
from survey_forms.types.survey import Site

# Each row runs from zone 1 to zone 6.
_ROCK = {"A": (0.9,) * 6, "B": (1.0,) * 6}
FA = _ROCK | {
    "C": (1.40, 1.30, 1.25, 1.23, 1.20, 1.18),
    "D": (1.60, 1.40, 1.30, 1.25, 1.20, 1.12),
    "E": (1.80, 1.40, 1.25, 1.10, 1.00, 0.85),
}
FD = _ROCK | {
    "C": (1.36, 1.28, 1.19, 1.15, 1.11, 1.06),
    "D": (1.62, 1.45, 1.36, 1.28, 1.19, 1.11),
    "E": (2.10, 1.75, 1.70, 1.65, 1.60, 1.50),
}
FS = {
    "A": (0.75,) * 6,
    "B": (0.75,) * 6,
    "C": (0.85, 0.94, 1.02, 1.06, 1.11, 1.23),
    "D": (1.02, 1.06, 1.11, 1.19, 1.28, 1.40),
    "E": (1.50, 1.60, 1.70, 1.80, 1.90, 2.00),
}
ETA_BY_REGION = {"coast": 1.80, "highlands": 2.48, "east": 2.60}


def nec15(site: Site, period: float) -> Ordinate:
    """NEC-SE-DS (2015), section 3.3.1, held at its plateau for short periods; period in s, Sa in g."""
    zone, soil = int(site["zone"]) - 1, site["soil"]
    z, fa, fd, fs, eta = (
        ECUADOR_Z[zone + 1],
        FA[soil][zone],
        FD[soil][zone],
        FS[soil][zone],
        ETA_BY_REGION[site["region"]],
    )
    tc, r = 0.55 * fs * fd / fa, 1.5 if soil == "E" else 1.0
    terms = {"η": eta, "Z": z, "Fa": fa, "Fd": fd, "Fs": fs, "Tc": tc, "r": r}
    if period <= tc:
        return Ordinate(eta * z * fa, "η Z Fa", terms)
    return Ordinate(eta * z * fa * (tc / period) ** r, "η Z Fa · (Tc / T)^r", terms)
