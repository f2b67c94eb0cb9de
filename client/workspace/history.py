"""A survey's edits as steps, each with what follows from it, which can be undone."""

from __future__ import annotations

from client.workspace.editing import write_changes
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine.addresses import changed, with_value

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.host import Json
    from client.workspace.open_survey import OpenSurvey
    from survey_forms.types.survey import SurveyDocument


class Step:
    """Its two states are never changed, and share all that the step did not touch."""

    def __init__(
        self, before: SurveyDocument, after: SurveyDocument, said: list[list[str]], derived: list[list[str]]
    ) -> None:
        self.before, self.after = before, after
        # The addresses that a person changed, and those that changed with them.
        self.said, self.derived = said, derived


class History:
    def __init__(self, draft: OpenSurvey) -> None:
        self._draft = draft
        self._state: SurveyDocument | None = None
        self._version = 0

    def close_step(self) -> Step | None:
        """Of the edits since the last step. None if they come to nothing."""
        edits, self._draft.edits = self._draft.edits, []
        if not edits:
            return None
        before, edited = self._states(edits)
        after = with_consequences(before, edited)
        derived = self._write(edited, after)
        # Undoing takes the format back too, so that an approved survey is its approved content again.
        before, is_nothing = changed(before, {"format": edits[0]["format"]}), after == before
        return None if is_nothing else Step(before, self._keep(after), [edit["address"] for edit in edits], derived)

    def reverse(self, step: Step) -> Step | None:
        """The step that undoes it. None if that would take with it what has been done since, as by a colleague."""
        present, wanted = self._states([])[1], step.before
        if present is not step.after:
            from survey_forms.editing.combining import merge_surveys

            wanted, conflicts = merge_surveys(step.after, present, step.before)
            if conflicts:
                return None
        addresses = self._write(present, wanted)
        return Step(present, self._keep(wanted), addresses, [])

    def _states(self, edits: list[Json]) -> tuple[SurveyDocument, SurveyDocument]:
        """Before and after the edits. The survey is copied afresh only if somebody else has changed it."""
        if self._state is not None and self._version + len(edits) == self._draft.version:
            before = after = self._state
            for edit in edits:
                after = _applied(after, edit, "new")
        else:
            before = after = self._draft.copy()
            for edit in edits[::-1]:
                before = _applied(before, edit, "old")
        return before, after

    def _write(self, present: SurveyDocument, wanted: SurveyDocument) -> list[list[str]]:
        addresses = write_changes(self._draft, [], present, wanted)
        self._draft.edits = []
        return addresses

    def _keep(self, state: SurveyDocument) -> SurveyDocument:
        """An edit may have raised the format."""
        self._state, self._version = changed(state, {"format": self._draft.survey.get("format")}), self._draft.version
        return self._state


def _applied(survey: SurveyDocument, edit: Json, side: str) -> SurveyDocument:
    try:
        applied: SurveyDocument = with_value(survey, edit["address"], edit[side], edit.get("index"))
    except KeyError:
        return survey  # A colleague has removed the item.
    return applied
