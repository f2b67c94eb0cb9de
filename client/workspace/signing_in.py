"""Signing in and out, and keeping each server's work apart, even under one username at one address."""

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
    """As the account keeps it."""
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


async def sign_out(api: ApiClient, account: Json, user_store: UserStore) -> None:
    try:
        await require_own_server(api, api.address, account, user_store)
    except SyncError:
        return
    await api.sign_out()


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

        suffixes = await self._suffixes()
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
        """Where it is told to; or where the server last was; or where the app came from."""
        api.address = _reachable(self._host, address) if address else await self._buffer.get("address") or ""
        try:
            return await api.identify(api.address)
        except SyncError:
            if address or not api.address:
                raise
        api.address = ""
        return await api.identify("")

    def _list_key(self) -> str:
        return "stores/" + self._host.dumps(self._account["user"]["username"])

    async def _suffixes(self) -> list[str]:
        """The one last used comes last."""
        suffixes: list[str] = self._host.loads(await self._buffer.get(self._list_key()) or '[""]')
        return suffixes

    async def _store(self, suffix: str) -> UserStore:
        user_store = UserStore(self._host, self._buffer, self._account["user"]["username"], lambda _what: None, suffix)
        await user_store.count_unsent()
        return user_store

    async def _enter(self, suffix: str) -> None:
        account, known = self._account, await self._suffixes()
        suffixes = [each for each in known if each != suffix]
        await (await self._store(suffix)).keep_note("server", {name: account[name] for name in ("server", "demo")})
        changes = {self._list_key(): self._host.dumps([*suffixes, suffix]), "address": account["address"]}
        await self._buffer.commit("account", changes)
        await self._keep({**account, "suffix": suffix})
