"""The accounts that tests use, and a tablet's side of the API."""

from uuid import uuid4

from werkzeug.security import generate_password_hash

from server.store.accounts import create_user
from server.store.actors import COMMAND_LINE
from tests.support.images import sha256

PASSWORD = "una clave de prueba"
ROLES = {"supervisor": "supervisor", "surveyor": "surveyor", "surveyor2": "surveyor"}
TUS = {"Tus-Resumable": "1.0.0"}
# A hash names its own cost, so the real check of this one is quick.
_CHEAP_HASH = generate_password_hash(PASSWORD, "scrypt:1024:1:1")


def add_accounts(store, usernames=ROLES):
    with store.write() as session:
        for username in usernames:
            create_user(session, username, ROLES[username], PASSWORD, COMMAND_LINE).password_hash = _CHEAP_HASH


def piece_headers(offset):
    return {**TUS, "Upload-Offset": str(offset), "Content-Type": "application/offset+octet-stream"}


class TabletApi:
    """Requests through Flask's test client, with a token. Paths start after /api/v1."""

    def __init__(self, app, token):
        self.client = app.test_client()
        self.token = token

    def request(self, method, path, headers=(), **options):
        headers = {"Authorization": f"Bearer {self.token}", "Accept-Language": "en", **dict(headers)}
        return self.client.open(f"/api/v1{path}", method=method, headers=headers, buffered=True, **options)

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def put(self, path, **options):
        return self.request("PUT", path, **options)

    def send(self, survey, parent=None, status="submitted", revision=None, resolves=None, **more):
        body = {"parent": parent, "status": status, "survey": survey, "resolves": resolves, **more}
        return self.put(f"/surveys/{survey['id']}/revisions/{revision or uuid4()}", json=body)

    def upload(self, content):
        return self.put(f"/photos/{sha256(content)}", data=content)

    def offset(self, name):
        return int(self.request("HEAD", f"/uploads/{name}", TUS).headers["Upload-Offset"])

    def send_piece(self, content, start=0, end=None):
        return self.request("PATCH", f"/uploads/{sha256(content)}", piece_headers(start), data=content[start:end])
