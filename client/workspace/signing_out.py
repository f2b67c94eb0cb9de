"""What follows a sign-out, or the disabling of an account: clearing the tablet, and finding the work that stays."""

from __future__ import annotations

from client.platform.errors import SyncError
from client.sync.api_client import ApiClient
from client.sync.clearing import clear_held
from client.sync.contact import require_own_server
from client.workspace.signing_in import open_store, stores_key, stores_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.host import Host, Json
    from client.storage.buffer import Buffer
    from client.storage.user_store import UserStore


async def clear_and_end_token(host: Host, buffer: Buffer, account: Json) -> bool:
    """Returns False if the server was not reached, or did not answer to the end."""
    api, username = ApiClient(host, account["token"], account.get("address", "")), account["user"]["username"]
    # The first release kept no list of stores, and `stores_with_unsent_work` needs one.
    suffixes = host.dumps(await stores_of(host, buffer, username))
    await buffer.commit("stores", {stores_key(host, username): suffixes}, (stores_key(host, username), None))
    user_store = await open_store(host, buffer, username, account.get("suffix", ""))
    try:
        found = await require_own_server(api, api.address, account, user_store)
    except SyncError:
        return False
    try:
        await clear_held(api, user_store, found["epoch"])
        is_answered = True
    except SyncError as error:
        is_answered = error.status == 401
    await api.sign_out()
    return is_answered


async def stores_with_unsent_work(host: Host, buffer: Buffer) -> list[UserStore]:
    """Of all who have used the tablet."""
    found = []
    for name, suffixes in (await buffer.read("stores/"))[0].items():
        for suffix in host.loads(suffixes):
            user_store = await open_store(host, buffer, host.loads(name), suffix)
            if user_store.due or user_store.count_photos():
                found.append(user_store)
    return found
