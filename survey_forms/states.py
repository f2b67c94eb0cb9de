"""The states that a survey passes through, and the outcomes that it may have."""

from __future__ import annotations

from survey_forms.i18n import N_

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.results import Tone

STATE_LABELS = {
    "draft": N_("Draft"),
    "submitted": N_("Submitted"),
    "returned": N_("Returned"),
    "approved": N_("Data approved"),
}

# Worst first.
OUTCOME_LABELS = {
    "urgent": N_("Urgent"),
    "study": N_("Needs a detailed study"),
    "inconclusive": N_("Inconclusive"),
    "passes": N_("Passes the preliminary evaluation"),
}
OUTCOME_TONES: dict[str, Tone] = {"urgent": "bad", "study": "bad", "inconclusive": "warn", "passes": "good"}


# An outcome's severity is its place here.
SEVERITIES = (*OUTCOME_LABELS, None)
NO_SEVERITY = len(OUTCOME_LABELS)
NOT_SURVEYED = "not_surveyed"
# In place of an Is/Iso. It sorts after every real one, which NULL would not do inside an index.
UNRANKED = 1e9
