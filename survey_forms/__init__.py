"""What a survey is, for the tablet and the server alike. The tablet's bundle has this file empty."""

from survey_forms import _released

_released.install()
