"""The HTTP client. It rejects any answer that is not the server's own, such as a captive portal's."""

from __future__ import annotations

from client.platform.errors import SyncError
from client.sync.uploads import SMALLEST_PIECE, Uploader
from survey_forms.engine.versions import NEWEST_FORMAT
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.platform.host import Host, Json

PATIENCE_SECONDS = 15
SLOWEST_BYTES_PER_SECOND = 1_000
# For the server to check and store what came in pieces.
STORING_SECONDS = 60
_ENVELOPE = ("parent", "status", "resolves", "clashes", "handover", "by")


class ApiClient:
    """Every call raises SyncError unless the answer names the very thing that was sent."""

    def __init__(self, host: Host, token: str | None, address: str = "") -> None:
        self._host = host
        self._token = token
        # Empty for the one that the app was installed from.
        self.address = address
        self.epoch: str | None = None
        self.server_time: float | None = None
        self.clock_error_ms: float | None = None
        self._uploader = Uploader(host, self._fetch, self._refuse)

    async def identify(self, address: str, seconds: float = PATIENCE_SECONDS) -> Json:
        """Which server is at an address. Nothing of this tablet's is sent, not even its token."""
        answer = await self._host.fetch("GET", address + "/api/v1/server", None, None, seconds)
        if answer is None:
            raise _offline()
        content: Json = self._host.load_answer(answer["text"])
        _require(isinstance(content, dict) and "server" in content and "epoch" in content)
        return content

    async def report(self, state: Json) -> Json:
        answer = await self._ask("POST", "tablet", self._host.dumps(state))
        _require("colleagues" in answer)
        return answer

    async def held(self, revisions: dict[str, str], photos: list[str]) -> Json:
        answer = await self._ask("POST", "held", self._host.dumps({"revisions": revisions, "photos": photos}))
        _require("surveys" in answer and "photos" in answer)
        return answer

    async def sign_in(self, proof: Json) -> Json:
        answer = await self._ask("POST", "sessions", self._host.dumps(proof))
        _require("token" in answer and "user" in answer)
        return {"token": answer["token"], "user": answer["user"]}

    async def sign_out(self) -> None:
        """If the server cannot be told, the token is forgotten all the same."""
        await self._host.fetch("DELETE", self.address + "/api/v1/sessions/current", self._token, None, PATIENCE_SECONDS)

    async def changes(self, cursor: int, forms_digest: str, brief: bool) -> Json:
        query = f"since={cursor}&assignments=false&forms_digest={forms_digest}"
        answer = await self._ask("GET", "changes?" + query + ("&brief=true" if brief else ""))
        _require("surveys" in answer and "cursor" in answer)
        return answer

    async def assignments(self, digests: dict[str, str]) -> Json:
        answer = await self._ask("POST", "assignments", self._host.dumps({"groups": digests}))
        _require("groups" in answer and "emptied" in answer)
        return answer

    async def next_visit(self, survey_id: str) -> Json | None:
        """None if the server has no such survey for this user."""
        try:
            answer = await self._ask("GET", f"surveys/{survey_id}/next-visit")
        except SyncError as error:
            if error.status == 404:
                return None
            raise
        _require("start" in answer)
        start: Json = answer["start"]
        return start

    async def head(self, survey_id: str) -> str | None:
        try:
            return str((await self._view(survey_id))["head"])
        except SyncError as error:
            if error.status == 404:
                return None
            raise

    async def whole_view(self, view: Json, base_id: str | None, base: str | None) -> Json:
        """Add the survey to a brief view: from `base`, from a delta against it, or by fetching it whole."""
        if base and view["head"] != base_id:
            view = await self._view(view["id"], f"?base={base_id}")
        return await self._completed(view, base)

    async def send_revision(self, survey_id: str, revision: Json, base: str | None) -> Json:
        """Send a delta against `base`, the parent's content. If there is none, or it is refused, send the survey."""
        host, survey = self._host, revision["survey"]
        path, sha256 = f"surveys/{survey_id}/revisions/{revision['id']}", await host.fingerprint(survey)
        values = {name: revision[name] for name in _ENVELOPE if revision.get(name)}
        opening, answer = host.dumps({**values, "brief": bool(sha256)})[:-1], None
        if base and sha256 and revision["parent"]:
            try:
                delta = host.make_delta(base, survey)
                answer = await self._put_text(path, opening + ',"sha256":"' + sha256 + '","delta":' + delta + "}")
            except SyncError as error:
                if not error.is_refusal:
                    raise
        if answer is None:
            answer = await self._put_text(path, opening + ',"survey":' + survey + "}")
        _require(answer.get("id") == survey_id and answer.get("revision") == revision["id"])
        if answer.get("sha256") == sha256:
            return self._with_survey(answer, survey)
        view = await self._completed(answer, survey)
        return {**view, "revision": revision["id"], "missing_photos": answer["missing_photos"] + view["missing_photos"]}

    async def _completed(self, view: Json, base: str | None) -> Json:
        if "survey" in view:
            return view
        text = self._host.apply_delta(base, self._host.dumps(view["delta"])) if base and "delta" in view else base
        if text and view["sha256"] == await self._host.fingerprint(text):
            return self._with_survey(view, text)
        return await self._view(view["id"])

    def _with_survey(self, view: Json, text: str) -> Json:
        photos = self._host.load_answer('{"result":null,"survey":' + text + "}")["photos"]
        return {**view, "survey": text, "photos": photos}

    async def _view(self, survey_id: str, query: str = "") -> Json:
        answer = await self._ask("GET", f"surveys/{survey_id}{query}")
        _require(answer.get("id") == survey_id)
        return answer

    async def send_reply(self, survey_id: str, reply: Json) -> Json:
        body = self._host.dumps({"text": reply["text"], "reply_to": reply["reply_to"]})
        answer = await self._ask("PUT", f"surveys/{survey_id}/comments/{reply['id']}", body)
        _require(answer.get("comment") == reply["id"])
        return answer

    async def invite(self, survey_id: str, username: str) -> Json:
        answer = await self._ask("PUT", f"surveys/{survey_id}/team", self._host.dumps({"username": username}))
        _require(answer.get("invited") == username)
        return answer

    async def send_photo(self, sha256: str, picture: Any, gives_way: Callable[[], bool]) -> bool:
        """False if it gave way to other work. It carries on from there when it is next sent."""
        path = f"photos/{sha256}"
        if self._host.size(picture) <= SMALLEST_PIECE:
            answer = await self._ask("PUT", path, picture)
        elif await self._uploader.send(sha256, picture, gives_way):
            answer = await self._put_upload(path, sha256)
        else:
            return False
        _require(answer.get("sha256") == sha256)
        return True

    async def _put_text(self, path: str, text: str) -> Json:
        if len(text) <= SMALLEST_PIECE:
            return await self._ask("PUT", path, text)
        packed = await self._host.pack(text)
        size = self._host.size(packed)
        sha256 = await self._host.digest(packed) if size > SMALLEST_PIECE else ""
        if sha256:
            await self._uploader.send(sha256, packed)
            return await self._put_upload(path, sha256)
        return self._read(await self._fetch("PUT", path, text, _time_for(size)))

    async def _put_upload(self, path: str, sha256: str) -> Json:
        return self._read(await self._fetch("PUT", f"{path}?upload={sha256}", None, STORING_SECONDS))

    async def picture(self, sha256: str, size: str) -> Any:
        answer = await self._fetch(
            "GET", f"photos/{sha256}" + (f"?size={size}" if size else ""), None, PATIENCE_SECONDS
        )
        if answer["status"] != 200 or answer["image"] is None:
            self._refuse(answer)
        return answer["image"]

    async def _ask(self, method: str, path: str, body: Any = None) -> Json:
        size = 0 if body is None else len(body) if isinstance(body, str) else self._host.size(body)
        return self._read(await self._fetch(method, path, body, _time_for(size)))

    async def _fetch(self, method: str, path: str, body: Any, seconds: float, headers: Json | None = None) -> Json:
        if path.startswith(("surveys", "changes")):
            path += f"{'&' if '?' in path else '?'}format={NEWEST_FORMAT}"
        answer = await self._host.fetch(method, self.address + "/api/v1/" + path, self._token, body, seconds, headers)
        if answer is None:
            raise _offline()
        return answer

    def _refuse(self, answer: Json) -> None:
        """For an answer that is not the one expected."""
        self._read(answer)
        _require(False)

    def _read(self, answer: Json) -> Json:
        status = answer["status"]
        content: Json = self._host.load_answer(answer["text"])
        if not isinstance(content, dict) or not content.get("epoch"):
            if status == 413:
                raise SyncError("too_large", _("Something between this tablet and the server refuses large files."))
            _require(False)
        if answer["date"]:
            self.server_time = answer["date"]
            self.clock_error_ms = self._host.now() - answer["date"]
        known, self.epoch = self.epoch, content["epoch"]
        if known is not None and known != self.epoch:
            raise SyncError("new_epoch", _("The server was restored from a backup. Sending everything again."))
        if not 200 <= status < 300:
            _require("error" in content)
            raise SyncError(content["error"], content.get("message", ""), status, content.get("problems"))
        return content


def _time_for(size_bytes: int) -> float:
    return PATIENCE_SECONDS + size_bytes / SLOWEST_BYTES_PER_SECOND


def _offline() -> SyncError:
    return SyncError("offline", _("There is no connection to the server."))


def _require(genuine: bool) -> None:
    if not genuine:
        raise SyncError(
            "not_the_server", _("The network answers, but the server does not. This Wi-Fi may want you to sign in.")
        )
