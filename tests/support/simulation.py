"""The tablet's real data layer in CPython, against the real application.

Only the browser is simulated. Nothing happens by itself: a test decides when the disk answers, when a
timer fires, and what becomes of each request.
"""

import gzip
import hashlib
import itertools
import json
import time
import uuid
from dataclasses import dataclass, field
from io import BytesIO

from client.platform.errors import SyncError
from client.rescue import manifest
from client.workspace.workspace import Workspace
from server.store.deltas import DeltaError, apply_delta, fingerprint, make_delta

HOME = "https://192.168.1.10:8000"


class Future:
    def __init__(self, tab):
        self._tab, self._waiter, self._outcome = tab, None, ()

    def __await__(self):
        if not self._outcome:
            yield self
        return self._outcome[0]

    def set_result(self, value):
        self._outcome = (value,)
        if self._waiter:
            self._tab.soon(lambda: self._tab.spawn(self._waiter))

    def then_resume(self, coroutine):
        self._waiter = coroutine


@dataclass(eq=False)
class Request:
    method: str
    path: str
    token: str | None
    body: str | bytes | None
    answer: Future
    seconds: float
    address: str = HOME
    headers: dict = field(default_factory=dict)


class World:
    def __init__(self, app, chance):
        self.app = app
        # What answers at each address.
        self.servers = {HOME: app}
        self.chance = chance
        self.tabs = []
        self.requests = []
        self.served = []
        self.bytes_per_second = 5000

    def serve(self, request):
        """Straight through WSGI, since Flask's test client costs more than many a request."""
        if request.address not in self.servers:
            return None
        path, _, query = request.path.partition("?")
        body = request.body.encode() if isinstance(request.body, str) else request.body or b""
        environ = {
            "REQUEST_METHOD": request.method,
            "PATH_INFO": path,
            "QUERY_STRING": query,
            "SERVER_NAME": "localhost",
            "SERVER_PORT": "80",
            "REMOTE_ADDR": "127.0.0.1",
            "CONTENT_LENGTH": str(len(body)),
            "HTTP_AUTHORIZATION": f"Bearer {request.token}",
            "HTTP_ACCEPT_LANGUAGE": "en",
            "CONTENT_TYPE": request.headers.get("Content-Type", ""),
            **{"HTTP_" + name.upper().replace("-", "_"): value for name, value in request.headers.items()},
            "wsgi.input": BytesIO(body),
            "wsgi.url_scheme": "http",
        }
        started = []
        chunks = self.servers[request.address](
            environ, lambda status, headers: started.extend((int(status[:3]), dict(headers)))
        )
        content = b"".join(chunks)
        chunks.close()
        status, headers = started
        assert status != 500, content
        self.served.append((request.method, path, status))
        is_image = headers.get("Content-Type") == "image/jpeg"
        text, image = ("", content) if is_image else (content.decode(), None)
        offset = int(headers["Upload-Offset"]) if "Upload-Offset" in headers else None
        answer = {"status": status, "date": time.time() * 1000, "text": text, "image": image, "offset": offset}
        return {**answer, "seconds": len(body) / self.bytes_per_second}

    def work(self, steps=None):
        """Let the tabs run, interleaved at random, until they wait for the network or the steps are used up."""
        while steps != 0 and (busy := [tab for tab in self.tabs if tab.ready]):
            self.chance.choice(busy).ready.pop(0)()
            steps = steps and steps - 1

    def settle(self, network=None):
        """Run until nothing is left to do. `network(request)` gives the answer; by default the server does."""
        self.work()
        for count in itertools.count():
            if not self.requests:
                return
            assert count < 10_000, "the requests never end"
            request = self.requests.pop(0)
            request.answer.set_result((network or self.serve)(request))
            self.work()

    def finish(self, tab, coroutine, network=None):
        """The coroutine's value, once all has settled."""
        outcome = []

        async def keep():
            outcome.append(await coroutine)

        tab.spawn(keep())
        self.settle(network)
        return outcome[0]


class Disk:
    """One tablet's database, shared by its tabs."""

    def __init__(self, entries=()):
        self.entries = dict(entries)
        self.full = False


def signed_in_disk(app, token, username):
    """The disk of a tablet that has signed in, and has not synced yet."""
    server = app.test_client().get("/api/v1/server", headers={"Accept-Language": "en"}).json["server"]
    account = {"token": token, "user": {"username": username}, "server": server}
    return Disk({"account": json.dumps(account), f'user/"{username}"/note/server': json.dumps({"server": server})})


class Tab:
    """A `Host` and its `Database`, with a workspace running on them."""

    workspace_class, error_class, rescue = Workspace, SyncError, manifest

    def __init__(self, world, disk):
        self.world, self.disk, self.database = world, disk, self
        self.ready, self.timers = [], []
        self.clock_error_ms = 0
        self.workspace = self.workspace_class(self)
        world.tabs.append(self)
        self.spawn(self.workspace.start())
        while self.ready:
            self.ready.pop(0)()

    @property
    def user_store(self):
        return self.workspace.user_store

    def kill(self):
        self.world.tabs.remove(self)

    def soon(self, action):
        self.ready.append(action)

    def spawn(self, coroutine):
        try:
            coroutine.send(None).then_resume(coroutine)
        except StopIteration:
            return

    def future(self):
        return Future(self)

    def later(self, seconds, action):
        timer = (seconds, lambda: action())
        self.timers.append(timer)
        return lambda: self.timers.remove(timer) if timer in self.timers else None

    def fire_timers(self):
        timers, self.timers = self.timers, []
        for _seconds, action in timers:
            action()

    def announce(self, news):
        for tab in self.world.tabs:
            if tab.disk is self.disk and tab is not self:
                tab.soon(lambda tab=tab: tab.spawn(tab.workspace.hear(news)))

    async def fetch(self, method, path, token, body, seconds, headers=None):
        address, api, rest = path.partition("/api/")
        request = Request(method, api + rest, token, body, self.future(), seconds, address or HOME, headers or {})
        self.world.requests.append(request)
        return await request.answer

    async def read(self, prefixes):
        await self._pause()
        entries = self.disk.entries.items()
        found = [{key[len(prefix) :]: value for key, value in entries if key.startswith(prefix)} for prefix in prefixes]
        await self._pause()
        return found

    async def write(self, changes, guard):
        await self._pause()
        entries = self.disk.entries
        if guard is not None and entries.get(guard[0]) != guard[1]:
            return False
        if self.disk.full and any(value is not None for value in changes.values()):
            raise self.error_class("storage_full", "full")
        for key, value in changes.items():
            if value is None:
                entries.pop(key, None)
            else:
                entries[key] = value
        await self._pause()
        return True

    def _pause(self):
        pause = self.future()
        self.soon(lambda: pause.set_result(None))
        return pause

    loads = staticmethod(json.loads)

    def size(self, content):
        return len(content.encode() if isinstance(content, str) else content)

    def dumps(self, value):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))

    def load_answer(self, text):
        try:
            answer = json.loads(text)
        except ValueError:
            return None
        for view in answer["surveys"] if "cursor" in answer else [answer]:
            if "survey" in view:
                view["photos"] = view["survey"].get("photos")
                view["survey"] = self.dumps(view["survey"])
            if view.get("result"):
                view["result"] = self.dumps(view["result"])
        return answer

    def make_delta(self, old, new):
        return self.dumps(make_delta(json.loads(old), json.loads(new)))

    def apply_delta(self, old, delta):
        try:
            return self.dumps(apply_delta(json.loads(old), json.loads(delta)))
        except DeltaError:
            return ""

    async def fingerprint(self, text):
        await self._pause()
        return fingerprint(json.loads(text))

    async def digest(self, buffer):
        return hashlib.sha256(buffer).hexdigest()

    async def pack(self, text):
        return gzip.compress(text.encode(), mtime=0)

    def slice(self, buffer, start, end):
        return buffer[start:end]

    def uuid(self):
        return str(uuid.UUID(int=self.world.chance.getrandbits(128), version=4))

    def name(self):
        return "simulated"

    def origin(self):
        return HOME

    def version(self):
        return "simulated"

    def now(self):
        return time.time() * 1000 + self.clock_error_ms
