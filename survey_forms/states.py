"""The states that a survey passes through, and the outcomes that it may have."""

from survey_forms.i18n import N_

STATE_LABELS = {
    "draft": N_("Draft"),
    "submitted": N_("Submitted"),
    "returned": N_("Returned"),
    "approved": N_("Approved"),
}

# Worst first.
OUTCOME_LABELS = {
    "urgent": N_("Urgent"),
    "study": N_("Needs a detailed study"),
    "inconclusive": N_("Inconclusive"),
    "passes": N_("Passes the preliminary evaluation"),
}
OUTCOME_TONES = {"urgent": "bad", "study": "bad", "inconclusive": "warn", "passes": "good"}
