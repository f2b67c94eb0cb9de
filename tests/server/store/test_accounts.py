import unicodedata

import pytest

from server.store import accounts
from server.store.actors import COMMAND_LINE
from server.store.errors import Invalid, NotFound, WrongState
from tests.support.accounts import PASSWORD


def test_names_and_passwords_match_however_a_keyboard_writes_them(empty_store):
    with empty_store.write() as session:
        user = accounts.create_user(session, "Muñoz", "surveyor", "contraseña", COMMAND_LINE)
        assert accounts.check_password(session, "MUNOZ ", unicodedata.normalize("NFD", "contraseña")) is user
        with pytest.raises(WrongState, match="Muñoz"):
            accounts.create_user(session, "munoz", "supervisor", PASSWORD, COMMAND_LINE)


@pytest.mark.parametrize(
    ("name", "role", "password"),
    [("", "surveyor", PASSWORD), ("<b>", "surveyor", PASSWORD), ("a", "admin", PASSWORD), ("a", "surveyor", "short")],
)
def test_a_bad_account_is_refused(empty_store, name, role, password):
    with pytest.raises(Invalid), empty_store.write() as session:
        accounts.create_user(session, name, role, password, COMMAND_LINE)
    with empty_store.read() as session:
        assert accounts.list_users(session) == []


def test_setup_codes_end_with_the_first_supervisor(empty_store):
    with empty_store.write() as session:
        codes = [accounts.issue_setup_code(session) for _ in range(2)]
        assert not accounts.setup_code_is_valid(session, "guess")
        assert accounts.create_first_supervisor(session, codes[0], "supervisor", PASSWORD).is_supervisor
        for code in codes:
            with pytest.raises(NotFound):
                accounts.create_first_supervisor(session, code, "second", PASSWORD)


def test_the_last_supervisor_stays(store, supervisor, surveyor):
    with store.write() as session:
        with pytest.raises(WrongState):
            accounts.set_disabled(session, supervisor.id, True, supervisor)
        with pytest.raises(WrongState):
            accounts.set_role(session, supervisor.id, "surveyor", supervisor)
        accounts.set_role(session, surveyor.id, "supervisor", supervisor)
        accounts.set_disabled(session, supervisor.id, True, supervisor)
        assert accounts.check_password(session, "supervisor", PASSWORD) is None
