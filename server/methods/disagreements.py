"""Where an index that applies passes a storey that Hirosawa fails, or the reverse."""

from server.methods.method import Inputs, Method, computed
from survey_forms.types.indices import Disagreement


def assess(given: Inputs) -> list[Disagreement]:
    if not given.results["hirosawa"]:
        return []
    return [
        {"method": method, "level": row["level"], "direction": row["direction"], "passes": not own["passes"]}
        for method in ("meli", "shiga")
        for row, own in zip(computed(given.results[method])["storeys"], given.hirosawa["storeys"], strict=True)
        if row["applies"] and row["passes"] != own["passes"]
    ]


METHOD = Method("disagreements", assess, any_system=True, has_section=False)
