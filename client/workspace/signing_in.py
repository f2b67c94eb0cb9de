"""Signing in, and keeping each server's work apart, even under one username at one address."""

from __future__ import annotations

from client.platform.errors import SyncError
from client.storage.user_store import UserStore
from client.sync.api_client import ApiClient
from client.sync.contact import require_own_server
from survey_forms.i18n import _
from survey_forms.origins import is_local

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from client.platform.host import Host, Json
    from client.storage.buffer import Buffer


def _reachable(host: Host, address: str) -> str:
    """Check an address, and return it as the account stores it: empty for the app's own origin."""
    if address == host.origin():
        return ""
    if not (is_local(address) and is_local(host.origin()) and address[:5] == host.origin()[:5]):
        raise SyncError(
            "not_local", _("The app can follow its server only to another secure address on a local network.")
        )
    return address


async def check_move(api: ApiClient, user_store: UserStore, account: Json, address: str) -> str:
    address = _reachable(user_store.host, address)
    await require_own_server(api, address, account, user_store)
    return address


async def stores_of(host: Host, buffer: Buffer, username: str) -> list[str]:
    """The suffixes of a user's stores, one for each server. The one last used comes last."""
    suffixes: list[str] = host.loads(await buffer.get(stores_key(host, username)) or '[""]')
    return suffixes


def stores_key(host: Host, username: str) -> str:
    return "stores/" + host.dumps(username)


async def open_store(host: Host, buffer: Buffer, username: str, suffix: str) -> UserStore:
    """For a user who is not signed in."""
    user_store = UserStore(host, buffer, username, lambda _what: None, suffix)
    await user_store.count_unsent()
    return user_store


class SignIn:
    """`surveys` and `unsent` count what the tablet holds for another server, when that has to be asked about."""

    def __init__(self, host: Host, buffer: Buffer, keep: Callable[[Json], Awaitable[None]]) -> None:
        self._host, self._buffer, self._keep = host, buffer, keep
        self._account: Json = {}
        self._last_suffix = ""
        self.surveys = self.unsent = 0
        # The work's server has no stored id, so this may be that server after a restore.
        self.may_be_restored = False

    async def begin(self, proof: Json, address: str | None) -> bool:
        """False if `finish` must be told whether this server replaces the one that the tablet's work is for."""
        api = ApiClient(self._host, None)
        found = await self._find(api, address)
        device = await self._buffer.get("device")
        if device is None:
            device = self._host.uuid()
            await self._buffer.commit("device", {"device": device})
        answer = await api.sign_in({**proof, "device": {"id": device, "name": self._host.name()}})
        self._account = {**answer, "server": found["server"], "demo": found["demo"], "address": api.address}

        suffixes = await stores_of(self._host, self._buffer, answer["user"]["username"])
        for suffix in suffixes:
            user_store = await self._store(suffix)
            server = user_store.note("server", {}).get("server")
            if server == found["server"] or (server is None and user_store.epoch in (None, found["epoch"])):
                await self._enter(suffix)
                return True
        self._last_suffix = suffixes[-1]
        last = await self._store(self._last_suffix)
        self.surveys, self.unsent = len((await last.read("stamp"))[0]), len(last.due)
        self.may_be_restored = not last.note("server", {}).get("server")
        if self.surveys and not (found["demo"] or last.note("server", {}).get("demo")):
            return False
        await self.finish(replaces=False)
        return True

    async def finish(self, replaces: bool) -> None:
        await self._enter(self._last_suffix if replaces else "@" + self._account["server"])

    async def _find(self, api: ApiClient, address: str | None) -> Json:
        """Identify the server at `address`, or else at its last known address, or else at the app's origin."""
        api.address = _reachable(self._host, address) if address else await self._buffer.get("address") or ""
        try:
            return await api.identify(api.address)
        except SyncError:
            if address or not api.address:
                raise
        api.address = ""
        return await api.identify("")

    async def _store(self, suffix: str) -> UserStore:
        return await open_store(self._host, self._buffer, self._account["user"]["username"], suffix)

    async def _enter(self, suffix: str) -> None:
        host, account, user_store = self._host, self._account, await self._store(suffix)
        known = await stores_of(host, self._buffer, user_store.username)
        suffixes = [each for each in known if each != suffix]
        await user_store.keep_note("server", {name: account[name] for name in ("server", "demo")})
        changes = {
            stores_key(host, user_store.username): host.dumps([*suffixes, suffix]),
            "address": account["address"],
        }
        if not await user_store.is_signed_in():
            # Signing out may have cleared surveys. Reading the feed from its start brings them back.
            changes[user_store.key("note", "sync")] = host.dumps({**user_store.note("sync", {}), "cursor": 0})
        await self._buffer.commit("account", changes)
        await self._keep({**account, "suffix": suffix})
