"""The registry of demands. Each code's fields are declared in survey_forms.schema.site under the same key."""

from collections.abc import Callable

from server.methods.demands import chile, colombia, custom, ecuador, peru, spectrum
from server.methods.demands.spectrum import from_spectrum
from survey_forms.types.indices import RequiredIndex
from survey_forms.types.survey import SurveyDocument

DEMANDS: dict[str, Callable[[SurveyDocument], RequiredIndex]] = {
    "nch433": chile.required,
    "custom": custom.required,
    "e030_2018": from_spectrum(peru.e030_2018),
    "e030_2026": from_spectrum(peru.e030_2026),
    "nsr10": from_spectrum(colombia.nsr10),
    "nec15": from_spectrum(ecuador.nec15),
    "spectrum": from_spectrum(spectrum.entered),
}


def required_index(survey: SurveyDocument) -> RequiredIndex:
    code = survey["site"]["demand"]
    if code not in DEMANDS:
        raise ValueError(f"Unknown demand {code!r}: it must be one of {', '.join(DEMANDS)}")
    return DEMANDS[code](survey)
