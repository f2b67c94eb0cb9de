"""Values that follow the drawing until somebody types over them. A record lists them under `follows`.

They are stored as well as derived, so that a survey's numbers can be read with no drawing code, and stay as they
were approved. Nothing treats them as what somebody said.
"""

from __future__ import annotations

from survey_forms.engine.addresses import changed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from survey_forms.types.survey import Record


def following(
    record: Any,
    given: Record,
    was: Record,
    given_before: Callable[[Record], Record],
    by_hand: bool,
    blank: Sequence[str] = (),
    with_absent: bool = False,
) -> Any:
    """The record, with what the drawing has `given` in place of the values that follow it.

    One that `was` otherwise has been typed, if the change was made `by_hand`. To type what the drawing gives is
    to accept it. The `blank` names follow wherever they are empty. `with_absent`, so does the lack of a value.
    """

    def agreeing(values: Record, drawn: Record, among: list[str]) -> list[str]:
        found = [name for name in among if drawn.get(name) is not None and values.get(name) == drawn[name]]
        absent = [name for name in drawn if drawn[name] is None and values.get(name) is None]
        return found + absent if found and with_absent else found

    names = record.get("follows")
    is_marked = names is not None
    if not is_marked:
        # From an earlier format or a table: what agreed with the drawing is taken to have come from it.
        earlier = given_before(was) if [name for name in given if was.get(name) is not None] else {}
        names = agreeing(was, earlier, list(earlier))
    # The tablet takes a name off the list at the first keystroke, and the value may end as it was.
    dropped = [name for name in was.get("follows") or () if name not in names]
    typed = [name for name in [*given, *names] if record.get(name) != was.get(name)] + dropped if by_hand else []
    accepted = agreeing(record, given, typed)
    if was:
        names = [name for name in names if name not in typed]
    accepted += [name for name in blank if record.get(name) is None and (given.get(name) is not None or with_absent)]
    names = sorted({*names, *accepted})
    derived = changed(record, {name: given[name] for name in names if name in given})
    return (
        changed(derived, {"follows": names})
        if is_marked or "follows" in was or accepted or derived is not record
        else record
    )
