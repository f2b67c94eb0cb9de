"""The rescue file as a ZIP: rescue.json, and photos/SHA256 for each unsent photo."""

from __future__ import annotations

from browser import window

from client.platform.errors import SyncError
from client.platform.extension import check_with_forms
from client.platform.hashing import sha256_hex
from client.rescue import manifest as rescue
from client.rescue.zip_file import ZipWriter, list_members, pack, unpack
from client.sync.photos import held
from survey_forms.i18n import _
from survey_forms.limits import MAX_PHOTO_BYTES, MAX_RESCUE_MANIFEST_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.host import Json
    from client.storage.user_store import UserStore

MANIFEST = "rescue.json"


async def write_rescue_files(user_store: UserStore, most_bytes: int, everything: bool) -> list[Any]:
    """One file, or as many as keep each within that size. Each opens by itself, as it has the surveys of its photos."""
    manifest, hashes = await rescue.gather(user_store, window.Date.new().toISOString(), everything)
    if user_store.note("server", {}).get("demo"):
        manifest["demo"] = True
    archives = []
    for part, text in rescue.split(user_store.host, manifest):
        first, its_photos = await pack(MANIFEST, text), rescue.photo_owners(part)
        archives.append(ZipWriter())
        archives[-1].add(first)
        for sha256 in hashes:
            picture = await user_store.photo(sha256, "full") if sha256 in its_photos else None
            if picture is not None:
                if archives[-1].size + picture.byteLength > most_bytes:
                    archives.append(ZipWriter())
                    archives[-1].add(first)
                archives[-1].add(await pack("photos/" + sha256, picture))
    return [archive.blob() for archive in archives]


async def read_rescue_file(user_store: UserStore, account: Json, file: Any) -> Json:
    """Everything is checked before anything is stored. Returns how many surveys and photos were new here."""
    members = await list_members(file)
    # Safari unpacks what it downloads, and packing that again puts everything in a folder.
    names = [name for name in members if name.rpartition("/")[2] == MANIFEST]
    if len(names) != 1:
        raise rescue.not_a_rescue_file()
    manifest = await _read_manifest(user_store, file, members[names[0]])
    if manifest.get("demo") and not account.get("demo"):
        raise SyncError("bad_file", _("This file was made with the demo. Example data never enters a real server."))
    await rescue.check_access(user_store, manifest)
    folder = names[0][: -len(MANIFEST)] + "photos/"
    owners = rescue.photo_owners(manifest)
    photos = {sha256: members[folder + sha256] for sha256 in owners if folder + sha256 in members}
    for sha256, member in photos.items():
        await _check_photo(file, sha256, member)

    here = await held(user_store, "size", list(photos))
    new_photos = [sha256 for sha256 in photos if sha256 not in here]
    for sha256 in new_photos:
        picture = await (await unpack(file, photos[sha256])).arrayBuffer()
        await user_store.store_photo(sha256, picture, None, owners[sha256])
    return {"surveys": await rescue.take_surveys(user_store, manifest), "photos": len(new_photos)}


async def _read_manifest(user_store: UserStore, file: Any, member: Json) -> Json:
    if member["size"] > MAX_RESCUE_MANIFEST_BYTES:
        limit = MAX_RESCUE_MANIFEST_BYTES // 1_000_000
        raise SyncError("too_large", _("The surveys in a rescue file may take at most {limit} MB.", limit=limit))
    text = await (await unpack(file, member)).text()
    try:
        manifest: Json = user_store.host.loads(text)
    except Exception:
        raise rescue.not_a_rescue_file() from None
    if '"forms":' in text:
        await check_with_forms(lambda: rescue.check(manifest))
    else:
        rescue.check(manifest)
    return manifest


async def _check_photo(file: Any, sha256: str, member: Json) -> None:
    if member["size"] > MAX_PHOTO_BYTES:
        limit = MAX_PHOTO_BYTES // 1_000_000
        raise SyncError("too_large", _("A photo in the rescue file is larger than {limit} MB.", limit=limit))
    picture = await (await unpack(file, member)).arrayBuffer()
    # Over plain HTTP the browser cannot hash; the server still does, on arrival.
    if window.isSecureContext and await sha256_hex(picture) != sha256:
        raise SyncError("bad_file", _("A photo in the rescue file is damaged. Nothing was taken from it."))
