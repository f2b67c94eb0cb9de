"""The steps from a photo as it was picked to its reduced copy and its entry in the survey. Each survives a restart.

An original is deleted only when its reduced copy is on the tablet's disk or on the server.
"""

from __future__ import annotations

from client.platform.errors import PhotoError
from client.storage.records import SUBMITTED_STATES, touch
from client.storage.user_store import NEW_PHOTO
from client.workspace.open_survey import OpenSurvey
from survey_forms.engine.addresses import get
from survey_forms.engine.versions import in_its_format
from survey_forms.schema.survey import new_survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from client.platform.host import Json
    from client.storage.user_store import UserStore
    from client.storage.working_copy import WorkingCopy
    from survey_forms.types.survey import PhotoEntry

    # What the picture says of itself, with its hash; its bytes; and its thumbnail.
    Reduced = tuple[PhotoEntry, Any, Any]
    Reduce = Callable[[Any, Json], Awaitable[Reduced]]


async def finish_photo(user_store: UserStore, photo_id: str, details: Json, reduce: Reduce) -> bool:
    """False if it must be done again, because the tablet is full or lacks its survey."""
    copy = user_store.copy(details["survey"])
    if not await copy.refresh():
        # The photo was stored and its survey was not. Unless the server has the survey, the photo begins it again.
        if not user_store.has_all_surveys:
            return False
        await copy.change(_begin_again, create=True)
    draft = OpenSurvey(user_store.open_copies.get(copy.id, copy))
    try:
        is_reduced = photo_id in user_store.reduced or await _ensure_copy(user_store, draft, photo_id, details, reduce)
        return not is_reduced or await _release_original(user_store, photo_id, details)
    except PhotoError as error:
        # Once the survey names the photo, its original is never given up.
        if not (error.may_pass or get(draft.survey, ["photos", photo_id])):
            await user_store.drop_picked(photo_id, details)
        raise error
    finally:
        draft.close()


def _begin_again(copy: WorkingCopy) -> None:
    if not copy.survey:
        copy.replace(in_its_format(new_survey(copy.id, "")))
        touch(copy.record)


async def _ensure_copy(user_store: UserStore, draft: OpenSurvey, photo_id: str, details: Json, reduce: Reduce) -> bool:
    """Returns whether there is a reduced copy. An entry in the survey does not prove it: the copy may not have fit."""
    entry = get(draft.survey, ["photos", photo_id])
    if entry is None and "sha256" in details:
        # It was added, and has been removed since.
        await user_store.drop_picked(photo_id, details)
        return False
    if entry:
        details["sha256"] = entry["sha256"]
    if not (entry and await user_store.buffer.get(user_store.key("size", entry["sha256"]))):
        original = await user_store.photo(photo_id, "original")
        if original is None:
            await user_store.drop_picked(photo_id, details, lost=True)
            return False
        details["tries"] = details.get("tries", 0) + 1
        await user_store.update_picked(photo_id, details)
        details["sha256"] = await _add_photo(user_store, draft, photo_id, details, await reduce(original, details))
    user_store.reduced.add(photo_id)
    await user_store.update_picked(photo_id, {**details, "tries": 0})
    return True


async def _release_original(user_store: UserStore, photo_id: str, details: Json) -> bool:
    """False while the tablet is too full to store the copy or the survey's entry."""
    buffer, lanes = user_store.buffer, (details["sha256"], details["survey"])
    for lane in lanes:
        await buffer.flush(lane)
    if all(map(buffer.is_stored, lanes)):
        await user_store.drop_picked(photo_id, details)
        return True
    if not buffer.is_stored(photo_id):
        # The original did not fit either. It would only take memory, and the room that its copy needs.
        await user_store.drop_original(photo_id)
    return False


async def _add_photo(user_store: UserStore, draft: OpenSurvey, photo_id: str, details: Json, reduced: Reduced) -> str:
    """Returns the hash of the reduced copy."""
    facts, full, thumb = reduced
    address = ["photos", photo_id]
    photo: PhotoEntry = {"id": photo_id, **facts}
    if details["subject"]:
        photo["subject"] = details["subject"]
    if details.get("question"):
        photo["question"] = details["question"]
    # If the entry has been sent already, the server will not ask for the photo again.
    mark = draft.id if get(draft.survey, address) else NEW_PHOTO
    await user_store.store_photo(photo["sha256"], full, thumb, mark)
    was_submitted = draft.state in SUBMITTED_STATES
    if get(draft.survey, address):
        # A browser that has been updated may encode the same picture differently.
        draft.set([*address, "sha256"], photo["sha256"])
    else:
        draft.insert(["photos"], photo)
    if was_submitted and draft.state == "draft" and details.get("to_a_draft"):
        # It was picked before the tablet knew of the submission, so it must not withdraw it.
        await draft.submit()
    return photo["sha256"]
