"""The registry of demands. Each code's fields are declared in survey_forms.schema.site under the same key."""

from collections.abc import Callable

from server.methods.building import Document
from server.methods.demands import chile, colombia, custom, ecuador, peru, spectrum
from server.methods.demands.spectrum import Required, from_spectrum

DEMANDS: dict[str, Callable[[Document], Required]] = {
    "nch433": chile.required,
    "custom": custom.required,
    "e030_2018": from_spectrum(peru.e030_2018),
    "e030_2026": from_spectrum(peru.e030_2026),
    "nsr10": from_spectrum(colombia.nsr10),
    "nec15": from_spectrum(ecuador.nec15),
    "spectrum": from_spectrum(spectrum.entered),
}


def required_index(survey: Document) -> Required:
    code = survey["site"]["demand"]
    if code not in DEMANDS:
        raise ValueError(f"Unknown demand {code!r}: it must be one of {', '.join(DEMANDS)}")
    return DEMANDS[code](survey)
