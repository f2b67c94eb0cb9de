"""The data layer on the browser's own IndexedDB and compression streams, without the screens."""

import base64
import json
from io import BytesIO
from uuid import uuid4
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import pytest

from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from server.store.surveys import get_survey, head_of
from tests.support.cases import load_case
from tests.support.images import jpeg, sha256

SURVEY = load_case("three-storey-masonry")
PICTURE = jpeg()
PHOTO = {"id": "p1", "sha256": sha256(PICTURE)}

# A workspace of its own, in which somebody is signed in.
PRELUDE = """
from client.workspace.in_browser import BrowserHost, BrowserWorkspace
from client.platform.errors import SyncError

async def launch():
    host = BrowserHost(name)
    await host.database.write({"account": '{"token": "t", "user": {"username": "surveyor"}}'}, None)
    workspace = BrowserWorkspace(host)
    await workspace.start()
    workspace.sync_now = lambda: None
    return workspace

def to_buffer(text):
    return window.Uint8Array.new([ord(letter) for letter in window.atob(text)]).buffer

async def to_base64(blob):
    reader, done = window.FileReader.new(), aio.Future()
    reader.onload = lambda event: done.set_result(reader.result.partition(",")[2])
    reader.readAsDataURL(blob)
    return await done

workspace = await launch()
"""


@pytest.fixture
def run(brython):
    name = str(uuid4())
    return lambda source, **values: brython.run(PRELUDE + source, name=name, **values)


def encoded(content):
    return base64.b64encode(content).decode()


def manifest(survey=None, **changes):
    revision = {"id": "r1", "parent": None, "status": "draft", "survey": survey or {**SURVEY, "photos": [PHOTO]}}
    surveys = [{"id": SURVEY["id"], "revisions": [revision]}]
    return json.dumps({"kind": "grieta-rescue", "format": 1, "username": "surveyor", "surveys": surveys, **changes})


def archive(text=None, picture=PICTURE, method=ZIP_DEFLATED, folder=""):
    file = BytesIO()
    with ZipFile(file, "w", method) as zipped:
        zipped.writestr(f"{folder}rescue.json", text or manifest())
        zipped.writestr(f"{folder}photos/{PHOTO['sha256']}", picture)
        zipped.comment = b"packed again"
    return file.getvalue()


def take(run, content):
    return run(
        """
try:
    outcome = await workspace.take_rescue(window.Blob.new([to_buffer(content)]))
except SyncError as error:
    outcome = error.message
return [outcome, len(await workspace.summaries()), workspace.status["unsent_photos"]]
""",
        content=encoded(content),
    )


def test_edits_outlive_the_page_exactly(run):
    note = 'Ñuble 😀 "grieta"\n</script> \\ \u2028'
    after = run(
        """
draft = await workspace.create(survey)
draft.set(["notes"], note)
draft.set(["storeys", "s1", "height_m"], 2.675)
draft.insert(["storeys"], {"id": "new"}, 1)
draft.remove(["cracks", "k1"])
await workspace.flush()
return (await (await launch()).open(survey["id"])).survey
""",
        survey=SURVEY,
        note=note,
    )
    first, *upper = SURVEY["storeys"]
    storeys = [{**first, "height_m": 2.675}, {"id": "new"}, *upper]
    assert after == {**SURVEY, "notes": note, "cracks": [], "storeys": storeys}


def test_a_guarded_write_stores_nothing_when_somebody_else_wrote_first(run):
    assert run("""
database = workspace.host.database
first = await database.write({"x/stamp": "1", "x/value": "first"}, ("x/stamp", None))
second = await database.write({"x/stamp": "2", "x/value": "second"}, ("x/stamp", None))
return [first, second, await database.read(["x/"])]
""") == [True, False, [{"stamp": "1", "value": "first"}]]


def test_a_database_of_a_newer_version_is_left_alone(run):
    assert (
        run("""
upgraded = aio.Future()
request = window.indexedDB.open(name, 1000)
request.onsuccess = lambda event: upgraded.set_result(None)
await upgraded
try:
    await workspace.summaries()
except SyncError as error:
    return error.code
""")
        == "storage_newer"
    )


def test_the_server_takes_the_tablets_rescue_file_any_number_of_times(run, store):
    files = run(
        """
draft = await workspace.create(survey)
await workspace.store_photo(photo["sha256"], to_buffer(picture), None)
draft.insert(["photos"], photo)
first = await to_base64((await workspace.rescue_files())[0])
draft.set(["notes"], "Ñuble")
return [first, await to_base64((await workspace.rescue_files())[0])]
""",
        survey=SURVEY,
        photo=PHOTO,
        picture=encoded(PICTURE),
    )
    first, second = map(base64.b64decode, files)
    imports = [import_file(store, BytesIO(content), COMMAND_LINE) for content in (first, second, second, first)]
    assert [(each.new, each.updated, each.photos) for each in imports] == [(1, 0, 1), (0, 1, 0), (0, 0, 0), (0, 0, 0)]
    with store.read() as session:
        survey = get_survey(session, SURVEY["id"])
        assert head_of(session, survey).document == {**SURVEY, "photos": [PHOTO], "notes": "Ñuble"}
    assert store.photos.path(PHOTO["sha256"]).read_bytes() == PICTURE


@pytest.mark.parametrize(
    "content",
    [
        archive(),
        archive(method=ZIP_STORED),
        archive(folder="rescate ñ/"),
        archive(folder="a\\"),
        archive("\ufeff" + manifest()),
    ],
    ids=["deflated", "stored", "in a folder", "backslashes", "byte-order mark"],
)
def test_a_rescue_file_packed_again_is_taken_once(run, content):
    assert take(run, content) == [{"surveys": 1, "photos": 1}, 1, 1]
    assert take(run, content) == [{"surveys": 0, "photos": 0}, 1, 1]


def with_flipped_byte(content, after):
    at = content.index(after) + len(after) + 40
    return content[:at] + bytes([content[at] ^ 0xFF]) + content[at + 1 :]


def claiming_size(content, size):
    """The last member's entry in the directory lies about its unpacked size."""
    at = content.rindex(b"PK\x01\x02") + 24
    return content[:at] + size.to_bytes(4, "little") + content[at + 4 :]


BAD_FILES = {
    "empty": (b"", "not a ZIP"),
    "a picture": (PICTURE, "not a ZIP"),
    "cut short": (archive()[:-200], "damaged"),
    "a flipped byte": (with_flipped_byte(archive(), PHOTO["sha256"].encode()), "damaged"),
    "a flipped byte, stored": (with_flipped_byte(archive(method=ZIP_STORED), b"rescue.json"), "damaged"),
    "another photo": (archive(picture=jpeg(seed=1)), "photo in the rescue file is damaged"),
    "a huge photo": (claiming_size(archive(), 40_000_001), "40 MB"),
    "a huge archive": (claiming_size(archive(), 4_100_000_000), "4 GB"),
    "more than it claims": (claiming_size(archive(picture=bytes(20_000_000)), 100), "damaged"),
    "not JSON": (archive("{"), "not a Grieta rescue file"),
    "deep nesting": (archive("[" * 100_000 + "]" * 100_000), "not a Grieta rescue file"),
    "another kind": (archive(manifest(kind="other")), "not a Grieta rescue file"),
    "a newer format": (archive(manifest(format=2)), "newer version"),
    "no revisions": (archive(manifest(surveys=[{"id": SURVEY["id"]}])), "list of surveys is damaged"),
    "a misshapen survey": (archive(manifest({**SURVEY, "storeys": "three"})), "storeys"),
}


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_bad_rescue_file_is_refused_with_the_reason_and_leaves_nothing(run, name):
    content, reason = BAD_FILES[name]
    message, surveys, photos = take(run, content)
    assert reason in message
    assert (surveys, photos) == (0, 0)
