"""Working out from the server's views which photos to send and which thumbnails to fetch."""

from __future__ import annotations

from client.storage.user_store import LOOSE_PHOTO, NEW_PHOTO, URGENT_ROW
from client.sync.visits import want_last_photos

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.host import Json
    from client.storage.user_store import UserStore
    from survey_forms.types.survey import Record


def photos_in(survey: Record) -> list[str]:
    """The hashes in a survey, or in a view of one."""
    return [photo["sha256"] for photo in survey.get("photos") or [] if isinstance(photo.get("sha256"), str)]


async def held(user_store: UserStore, kind: str, hashes: list[str]) -> list[str]:
    """Those of the photos that have an entry of this kind."""
    found = await user_store.buffer.read(*[user_store.key(kind, sha256) for sha256 in hashes]) if hashes else []
    return [sha256 for sha256, entry in zip(hashes, found, strict=True) if entry]


async def note_view(user_store: UserStore, view: Json) -> None:
    """Queue what the server lacks of this survey, and confirm what it has."""
    missing = view["missing_photos"]
    not_queued = [sha256 for sha256 in missing if user_store.unsent_photos.get(sha256) != view["id"]]
    for sha256 in await held(user_store, "size", not_queued):
        await user_store.mark_photo(sha256, view["id"])
    arrived = [sha256 for sha256 in photos_in(view) if sha256 not in missing]
    for sha256 in arrived:
        if sha256 in user_store.unsent_photos or user_store.picked_as(sha256):
            await user_store.mark_photo(sha256, None)
    # A survey that is still being worked on must show its photos offline.
    is_open = view["status"] in ("draft", "returned") and not view["archived"]
    if is_open:
        await _want_thumbnails(user_store, arrived)
    if '"previous_photo"' in view["survey"]:
        await want_last_photos(user_store, view["id"], user_store.host.loads(view["survey"]) if is_open else {})


async def _want_thumbnails(user_store: UserStore, hashes: list[str]) -> None:
    have = await held(user_store, "thumb", hashes)
    for sha256 in hashes:
        if sha256 not in have:
            await user_store.buffer.commit(sha256, {user_store.key("wanted", sha256): "thumb"})


async def asked_for(user_store: UserStore) -> list[str]:
    """The photos that the server lacks, those of urgent surveys first."""
    marks = {sha256: mark for sha256, mark in user_store.unsent_photos.items() if mark != NEW_PHOTO}
    surveys = list(set(marks.values()))
    rows = await user_store.buffer.read(*[user_store.key("summary", name) for name in surveys]) if surveys else []
    urgent = [name for name, row in zip(surveys, rows, strict=True) if URGENT_ROW in row.get("", "")]
    return sorted(marks, key=lambda sha256: 0 if marks[sha256] in urgent else 1)


async def set_aside_unused(user_store: UserStore) -> None:
    """With every survey sent, a photo that the server never asked for was removed before it left."""
    for sha256 in [sha256 for sha256, mark in user_store.unsent_photos.items() if mark == NEW_PHOTO]:
        await user_store.mark_photo(sha256, LOOSE_PHOTO)
