"""Finding the tablet's own server, wherever it has moved to, and reporting the tablet's status to it."""

from __future__ import annotations

from client.platform.errors import SyncError
from survey_forms.i18n import _
from survey_forms.origins import is_local

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from client.platform.host import Json
    from client.storage.user_store import UserStore
    from client.sync.api_client import ApiClient

# The timeout for probing the server's other addresses.
_BRIEF_SECONDS = 4


def is_own_server(found: Json, account: Json, user_store: UserStore) -> bool:
    """The first release stored no server id. Its accounts know their server by the epoch of their last sync."""
    if account.get("server"):
        return bool(found["server"] == account["server"])
    return bool(found["epoch"] == user_store.epoch)


async def require_own_server(api: ApiClient, address: str, account: Json, user_store: UserStore) -> Json:
    """Call this before the token is sent anywhere. Returns what the server says of itself."""
    found = await api.identify(address)
    if is_own_server(found, account, user_store):
        return found
    if account.get("server"):
        raise SyncError("other_server", _("Another server answers at this address. Nothing was sent to it."))
    raise SyncError(
        "other_server", _("This may be another server, so nothing was sent. If it is yours, sign in again.")
    )


class Contact:
    """`account` names the `server` and its `address`; `amend` stores what is learnt of them."""

    def __init__(self, user_store: UserStore, api: ApiClient, account: Json, amend: Callable[[Json], Awaitable[None]]):
        self._user_store, self._api = user_store, api
        self._account, self._amend = account, amend
        self._reported: Json | None = None

    async def find_server(self) -> None:
        """Raises unless its own server has just answered."""
        api, own = self._api, self._account.get("server")
        api.address = self._account.get("address", "")
        try:
            found = await require_own_server(api, api.address, self._account, self._user_store)
        except SyncError:
            if own and await self._look_elsewhere(own):
                return
            raise
        if not own:
            await self._amend({"server": found["server"], "demo": found["demo"]})

    async def _look_elsewhere(self, own: str) -> bool:
        origin = self._user_store.host.origin()
        known = self._user_store.note("contact", {}).get("addresses", []) if is_local(origin) else []
        for address in ["", *[each for each in known if is_local(each) and each != origin]]:
            try:
                if (
                    address != self._api.address
                    and (await self._api.identify(address, _BRIEF_SECONDS))["server"] == own
                ):
                    self._api.address = address
                    await self._amend({"address": address})
                    return True
            except SyncError:
                continue
        return False

    async def report(self, anyway: bool) -> None:
        user_store, host = self._user_store, self._user_store.host
        state = {"version": host.version(), "origin": host.origin(), "name": user_store.note("new_name", None)}
        state.update(unsent_surveys=len(user_store.due), unsent_photos=user_store.count_photos())
        if state == self._reported and not anyway:
            return
        try:
            answer = await self._api.report(state)
        except SyncError as error:
            # A failed status report must not stop the surveys from being sent.
            if error.status in (0, 401):
                raise
            return
        self._reported = {**state, "name": None}
        if state["name"] is not None and state["name"] == user_store.note("new_name", None):
            await user_store.keep_note("new_name", None)
        if await user_store.keep_note("contact", {name: answer[name] for name in answer if name != "epoch"}):
            user_store.changed("list")
