"""Making a revision's result, and storing it."""

import logging
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session

from server.methods import assess
from server.store.database import Store
from server.store.installation import get_installation
from server.store.tables import Document, Result, Revision
from survey_forms.checks.validation import errors
from survey_forms.domain.outcomes import reason_codes
from survey_forms.engine.addresses import get
from survey_forms.engine.carrying import as_assessed, with_carried
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Assessed:
    """A result that was made ahead of its transaction. It is used only if its survey and settings still hold."""

    survey: SurveyDocument
    method_settings: Document
    result: ResultDocument


def assess_ahead(store: Store, survey: SurveyDocument) -> Assessed | None:
    method_settings = store.method_settings
    try:
        return Assessed(survey, method_settings, assess(survey, method_settings))
    except Exception:
        # It fails again in the transaction, which logs it.
        return None


def would_still_pass(revision: Revision, result: Result) -> bool:
    """By this version of the methods, with the settings that the result had."""
    try:
        survey = as_assessed(revision.document, result.document)
        return not errors(revision.document) and not assess(survey, result.settings)["outcome"]["reasons"]
    except Exception:
        log.exception("Could not assess revision %s of survey %s", revision.id, revision.survey_id)
        return False


def new_result(
    session: Session,
    revision: Revision,
    method_settings: Document | None = None,
    ahead: Assessed | None = None,
    carried: SurveyDocument | None = None,
) -> Result | None:
    if method_settings is None:
        method_settings = get_installation(session).method_settings
    if ahead and (ahead.survey, ahead.method_settings) == (revision.document, method_settings):
        return store_result(session, revision, ahead.result)
    try:
        document = assess(with_carried(revision.document, carried), method_settings)
    except Exception:
        # A fault in a method must not cost the field work. The survey is kept, and counts as outdated.
        log.exception("Could not assess revision %s of survey %s", revision.id, revision.survey_id)
        return None
    return store_result(session, revision, {**document, "carried": carried} if carried else document)


def for_the_lists(document: ResultDocument) -> dict[str, Any]:
    best = document["unknown_values"]["favourable"]["hirosawa"] if "unknown_values" in document else None
    return {
        "best_ratio": best["is_min"] / best["iso"] if best else None,
        "isolated": "isolated" in (get(document, ["hirosawa", "scope"]) or ()),
    }


def store_result(session: Session, revision: Revision, document: ResultDocument) -> Result:
    hirosawa = document["hirosawa"]
    result = Result(
        revision_number=revision.number,
        method_version=document["method_version"],
        settings=document["settings"],
        outcome=document["outcome"]["code"] if "outcome" in document else None,
        verdict=hirosawa["verdict"] if hirosawa else None,
        is_min=hirosawa["is_min"] if hirosawa else None,
        iso=hirosawa["iso"] if hirosawa else None,
        **for_the_lists(document),
        reasons=stored_reasons(document),
        document=document,
    )
    session.add(result)
    session.flush()
    return result


def stored_reasons(document: ResultDocument) -> list[str] | None:
    """An earlier version wrote open conflicts into the result. They are now derived."""
    codes = reason_codes(document["outcome"]) if "outcome" in document else None
    return codes and [code for code in codes if code != "open_conflict"]
