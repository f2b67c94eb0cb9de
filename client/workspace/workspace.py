"""What the screens ask of the data layer. It knows no DOM, and loads the sync engine only after the first screen."""

from __future__ import annotations

from client.platform.errors import SyncError
from client.storage.buffer import Buffer
from client.storage.user_store import UserStore
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.platform.host import Host, Json
    from client.storage.working_copy import WorkingCopy
    from client.sync.api_client import ApiClient
    from client.sync.driver import Driver
    from client.workspace.open_survey import OpenSurvey
    from client.workspace.signing_in import SignIn
    from survey_forms.types.survey import SurveyDocument
    from survey_forms.types.sync import AssignmentView

FIRST_SYNC_SECONDS = 1.5
LIST_PAUSE_SECONDS = 0.2
CATCHING_UP_PAUSE_SECONDS = 3
CLOCK_SLACK_MS = 12 * 3_600_000
YEAR_MS = 365 * 24 * 3_600_000
NO_EARLIER_THAN_MS = 55 * YEAR_MS


class Workspace:
    def __init__(self, host: Host) -> None:
        self.host = host
        self.user: Json | None = None
        self.progress: Json = {}
        # The server's words, if it has disabled the account.
        self.sign_out_reason = ""
        # Photos that the server was asked for, and did not have.
        self.not_on_server: set[str] = set()
        self._buffer = Buffer(host, self._tell_status)
        self._user_store: UserStore | None = None
        self._driver: Driver | None = None
        # The token and user; which `server` it is and its `address`; and the `suffix` of the user's store.
        self.account: Json = {}
        self._account_text: str | None = None
        self._subscribers: list[Callable[[str], None]] = []
        self._told_status: Json = {}
        self._list_planned = False

    async def start(self) -> None:
        await self._load_account()
        self.host.later(FIRST_SYNC_SECONDS, self.sync_now)

    @property
    def user_store(self) -> UserStore:
        if self._user_store is None:
            raise SyncError("signed_out", _("Nobody is signed in on this tablet."))
        return self._user_store

    @property
    def status(self) -> Json:
        user_store, failure = self._user_store, self._buffer.failure
        return {
            **self.progress,
            "saving": "failed" if failure else "saving" if self._buffer.saving else "saved",
            "save_error": failure,
            "unsent_surveys": len(user_store.due) if user_store else 0,
            "unsent_photos": user_store.count_photos() if user_store else 0,
            "lost_photos": self._lost_photos(),
            "left_behind": self._left_behind(),
            "clock_wrong": self._clock_is_wrong(),
        }

    @property
    def assignments(self) -> list[AssignmentView]:
        return self._user_store.assignments() if self._user_store else []

    def assignments_at(self, survey: SurveyDocument) -> list[AssignmentView]:
        """Those of the survey's facility."""
        facility = (survey.get("facility") or {}).get("id")
        found = self.user_store.assignments(facility) if facility else []
        return [each for each in found if each["facility"].get("id") == facility]

    @property
    def defaults(self) -> Json:
        return dict(self._user_store.note("defaults", {})) if self._user_store else {}

    @property
    def contact(self) -> Json:
        """What the server last said of this tablet's name, its own addresses, and the user's colleagues."""
        return dict(self._user_store.note("contact", {})) if self._user_store else {}

    @property
    def place(self) -> str | None:
        """The screen to return to after the page has been killed."""
        place: str | None = self._user_store.note("place", None) if self._user_store else None
        return place

    def remember_place(self, place: str | None) -> None:
        if self._user_store is not None:
            self.host.spawn(self._user_store.keep_note("place", place))

    def subscribe(self, callback: Callable[[str], None]) -> None:
        """The topics are "status", "list" and "user"."""
        self._subscribers.append(callback)

    def new_uuid(self) -> str:
        return self.host.uuid()

    def new_id(self) -> str:
        return self.host.uuid()[-12:]

    async def flush(self) -> None:
        await self._buffer.flush()

    async def sign_in(self, username: str, password: str) -> SignIn | None:
        """Returns a sign-in that is not finished, if there is a question to ask first."""
        return await self._sign_in({"username": username, "password": password}, None)

    async def sign_in_with_code(self, code: str, address: str | None = None) -> SignIn | None:
        return await self._sign_in({"code": code}, address)

    async def move_to(self, address: str) -> None:
        """Carry on with the same server at its new address."""
        from client.workspace.signing_in import check_move

        await self._amend_account({"address": await check_move(self._api(), self.user_store, self.account, address)})
        self.sync_now()

    async def rename(self, name: str) -> None:
        await self.user_store.keep_note("new_name", name)
        self.sync_now()

    async def dismiss_left_behind(self) -> None:
        await self.user_store.keep_note("not_here", self.contact.get("left_behind", []))
        self._tell_status()

    async def dismiss_lost_photos(self) -> None:
        await self.user_store.keep_note("lost_seen", list(self.user_store.lost))
        self._tell_status()

    async def sign_out(self) -> None:
        """Works offline. Afterwards it clears what the server says that it holds; the rest stays for the user."""
        account, driver = self.account, self._driver
        await self._keep_account(None)
        if driver is not None:
            await driver.wait_for_round()
        await self._clear(account)

    async def stores_with_unsent_work(self) -> list[UserStore]:
        from client.workspace.signing_out import stores_with_unsent_work

        return await stores_with_unsent_work(self.host, self._buffer)

    async def summaries(self) -> list[Json]:
        rows = await self._user_store.summaries() if self._user_store else []
        return [row for row in rows if not row["discarded"] and (row["unsent"] or not row["archived"])]

    async def discarded(self) -> list[Json]:
        rows = await self.user_store.summaries()
        return [row for row in rows if row["discarded"]]

    async def create(self, survey: SurveyDocument) -> OpenSurvey:
        from client.storage.records import touch
        from client.workspace.open_survey import OpenSurvey

        def fill(copy: WorkingCopy) -> None:
            copy.replace(survey)
            touch(copy.record)

        copy = self.user_store.copy(survey["id"])
        await copy.change(fill, create=True)
        self._changed("work")
        return OpenSurvey(copy)

    async def open(self, survey_id: str) -> OpenSurvey | None:
        from client.workspace.open_survey import OpenSurvey

        user_store = self.user_store
        copy = user_store.copy(survey_id)
        if not await copy.refresh():
            return None
        return OpenSurvey(user_store.open_copies.get(survey_id, copy))

    async def discard(self, survey_id: str) -> None:
        """Hide a draft and stop sending it. Nothing is erased."""
        await self.user_store.copy(survey_id).change(
            lambda copy: copy.record.update(discarded=copy.record["state"] == "draft")
        )

    async def undiscard(self, survey_id: str) -> None:
        await self.user_store.copy(survey_id).change(lambda copy: copy.record.update(discarded=False))
        self._changed("work")

    async def erase(self, survey_id: str) -> None:
        """A discarded draft and its photos, for good."""
        from client.workspace.erasing import erase_draft

        await erase_draft(self.user_store, survey_id)

    async def store_photo(self, sha256: str, full: Any, thumb: Any = None) -> None:
        await self.user_store.store_photo(sha256, full, thumb)

    async def photo(self, sha256: str, size: str = "thumb") -> Any:
        """The tablet's copy, else the server's, else the tablet's other size. The server reduces all but `exact`."""
        user_store = self.user_store
        picture = await user_store.photo(sha256, "full" if size == "exact" else size)
        if picture is None and size == "full":
            picture = await user_store.photo(sha256, "view")
        if picture is None and self._is_in_reach():
            try:
                api = await self._own_server()
                picture = await api.picture(sha256, {"thumb": "thumb", "exact": ""}.get(size, "view"))
            except SyncError as error:
                if error.status == 404:
                    self.not_on_server.add(sha256)
            if picture is not None and size == "thumb" and user_store is self._user_store:
                await user_store.keep_thumbnail(sha256, picture)
        if picture is None:
            return await user_store.photo(sha256, "full" if size == "thumb" else "thumb")
        return picture

    async def start_of_next_visit(self, survey_id: str) -> Json | None:
        """To that survey's block, as the server has it now or had it when the block was assigned."""
        try:
            if self._is_in_reach():
                api = await self._own_server()
                return await api.next_visit(survey_id)
        except SyncError:
            pass  # A visit can always begin offline.
        start: Json | None = self.host.loads(
            await self.user_store.buffer.get(self.user_store.key("start", survey_id)) or "{}"
        )
        return start or None

    def _is_in_reach(self) -> bool:
        return not (self.progress["offline"] or self.progress["other_server"])

    async def _own_server(self) -> ApiClient:
        from client.sync.contact import require_own_server

        api = self._api()
        await require_own_server(api, api.address, self.account, self.user_store)
        return api

    async def clear_confirmed(self) -> int:
        return await self.user_store.clear_confirmed()

    def sync_now(self) -> None:
        """Sync at once, and try again even what was refused."""
        if self._user_store is not None:
            self._running_driver().run_now(retry_refused=True)
        else:
            self.host.spawn(self._clear_disabled())

    async def hear(self, news: str | None) -> None:
        """Catch up with another tab's news, or with all that a sleeping tab may have missed."""
        if news in ("account", None):
            await self._load_account()
        if self._user_store is not None:
            user_store = self._user_store
            for copy in list(user_store.open_copies.values()):
                if news in (copy.id, None):
                    await copy.refresh()
            await user_store.count_unsent()
            self._changed("list")

    def _api(self) -> ApiClient:
        from client.sync.api_client import ApiClient

        return ApiClient(self.host, self.account.get("token"), self.account.get("address", ""))

    def _running_driver(self) -> Driver:
        if self._driver is None:
            from client.sync.contact import Contact
            from client.sync.driver import Driver

            api = self._api()
            contact = Contact(self.user_store, api, self.account, self._amend_account)
            self._driver = Driver(self.user_store, api, contact, self._report)
        return self._driver

    async def _sign_in(self, proof: Json, address: str | None) -> SignIn | None:
        from client.workspace.signing_in import SignIn

        self.sign_out_reason = ""
        signing_in = SignIn(self.host, self._buffer, self._keep_account)
        return None if await signing_in.begin(proof, address) else signing_in

    async def _clear(self, account: Json) -> bool:
        from client.workspace.signing_out import clear_and_end_token

        is_answered = bool(account) and await clear_and_end_token(self.host, self._buffer, account)
        self._changed("list")
        return is_answered

    async def _sign_out_disabled(self, reason: str) -> None:
        """Its token is kept until the clearing is done: that is all that the server still takes it for."""
        account = self.account
        await self._load_account()
        if self.account is account:
            self.sign_out_reason = reason
            await self._buffer.commit("disabled", {"disabled": self.host.dumps(account)})
            await self._keep_account(None)

    async def _clear_disabled(self) -> None:
        text = await self._buffer.get("disabled")
        if text and await self._clear(self.host.loads(text)):
            await self._buffer.commit("disabled", {"disabled": None})

    async def _amend_account(self, values: Json) -> None:
        """Store new values in the account, unless another tab has signed in or out meanwhile."""
        self.account.update(values)
        changes = {"account": self.host.dumps(self.account), "address": self.account.get("address")}
        if self.user and await self._buffer.commit("account", changes, ("account", self._account_text), "account"):
            self._account_text = changes["account"]
            await self.user_store.keep_note("server", {name: self.account.get(name) for name in ("server", "demo")})

    async def _keep_account(self, account: Json | None) -> None:
        await self._buffer.commit("account", {"account": self.host.dumps(account) if account else None}, news="account")
        await self._load_account()

    async def _load_account(self) -> None:
        text = await self._buffer.get("account")
        account = self.host.loads(text) if text else {}
        starting = not self.progress
        self._account_text = text
        if not starting and account.get("token") == self.account.get("token"):
            self.account.update(account)
            return
        user, user_store, suffix = account.get("user"), self._user_store, account.get("suffix", "")
        if user is None:
            user_store = None
        elif user_store is None or user_store.username != user["username"] or suffix != self.account.get("suffix", ""):
            user_store = UserStore(self.host, self._buffer, user["username"], self._changed, suffix)
            await user_store.count_unsent()
        if self._driver is not None:
            self._driver.stop()
        self.user, self.account, self._user_store, self._driver = user, account, user_store, None
        self.progress = {
            "syncing": False,
            "done": 0,
            "total": 0,
            "needs_sign_in": False,
            "error": None,
            "offline": False,
            "other_server": False,
            "last_sync": user_store.note("sync", {}).get("at") if user_store else None,
            "clock_error_ms": None,
        }
        if not starting:
            self.sync_now()
            self._tell("user")
            self._changed("list")

    def _lost_photos(self) -> list[Json]:
        """The details of those that the user has not dismissed."""
        user_store = self._user_store
        if user_store is None or not user_store.lost:
            return []
        seen = user_store.note("lost_seen", [])
        return [self.host.loads(text) for photo_id, text in user_store.lost.items() if photo_id not in seen]

    def _left_behind(self) -> list[str]:
        """Addresses at which this same tablet may hold work that this installation cannot see."""
        user_store = self._user_store
        if user_store is None or '"left_behind":["' not in user_store.notes.get("contact", ""):
            return []
        return [each for each in self.contact["left_behind"] if each not in user_store.note("not_here", [])]

    def _clock_is_wrong(self) -> bool:
        if self.progress["clock_error_ms"] is not None:
            return bool(abs(self.progress["clock_error_ms"]) > CLOCK_SLACK_MS)
        now, last = self.host.now(), self.progress["last_sync"]
        return now < NO_EARLIER_THAN_MS if last is None else not -CLOCK_SLACK_MS < now - last < YEAR_MS / 2

    def _report(self, progress: Json) -> None:
        self.progress.update(progress)
        if progress.get("disabled"):
            self.host.spawn(self._sign_out_disabled(progress["error"]))
        self._tell_status()

    def _changed(self, what: str) -> None:
        if what == "list" and not self._list_planned:
            # Hundreds of surveys may arrive in a row, and the list need not be drawn for each.
            self._list_planned = True
            pause = CATCHING_UP_PAUSE_SECONDS if self.progress.get("catching_up") else LIST_PAUSE_SECONDS
            self.host.later(pause, self._tell_list)
        elif what == "work" and self._driver is not None:
            self._driver.run_when_idle()
        elif what == "urgent" and self._driver is not None:
            self._driver.run_for_urgent()
        elif what == "act" and self._user_store is not None:
            self._running_driver().run_now()
        self._tell_status()

    def _tell_list(self) -> None:
        self._list_planned = False
        self._tell("list")

    def _tell_status(self) -> None:
        if self._subscribers:
            status = self.status
            if status != self._told_status:
                self._told_status = status
                self._tell("status")

    def _tell(self, topic: str) -> None:
        for callback in list(self._subscribers):
            callback(topic)
