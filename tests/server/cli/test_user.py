import pytest
from click.testing import CliRunner

from server.cli import main
from server.store.accounts import check_password
from server.workflow.upgrading import open_folder


def grieta(data, *words, stdin=None):
    return CliRunner().invoke(main, [*words, "--data", str(data)], input=stdin, catch_exceptions=False)


def add(data, name="surveyor", stdin="una contraseña\n"):
    return grieta(data, "user", "add", name, "--role", "surveyor", "--password-stdin", stdin=stdin)


def opens(data, password):
    with open_folder(data) as store, store.read() as session:
        return check_password(session, "surveyor", password) is not None


@pytest.mark.parametrize("line", ["una contraseña", "una contraseña\n", "\ufeffuna contraseña\r\n"])
def test_a_password_is_read_as_any_shell_pipes_it(tmp_path, line):
    assert add(tmp_path, stdin=line).exit_code == 0
    assert opens(tmp_path, "una contraseña")


def test_a_forgotten_password_is_replaced_at_a_prompt(tmp_path):
    add(tmp_path)
    assert grieta(tmp_path, "user", "password", "surveyor", stdin="otra distinta\n" * 2).exit_code == 0
    assert (opens(tmp_path, "otra distinta"), opens(tmp_path, "una contraseña")) == (True, False)


def test_mistakes_get_a_sentence(tmp_path):
    add(tmp_path)
    (tmp_path / "file").touch()
    for result, reason in (
        (add(tmp_path), "already an account named surveyor"),
        (add(tmp_path, "other", "short\n"), "8 to 256 characters"),
        (add(tmp_path, "other", b"\xff\xfe\n"), "UTF-8"),
        (add(tmp_path / "file" / "data"), "file"),
        (grieta(tmp_path, "user", "password", "nobody"), "no account named nobody"),
        (grieta(tmp_path / "typo", "user", "password", "surveyor"), "no Grieta data"),
    ):
        assert result.exit_code == 1
        assert reason in result.output
    assert not (tmp_path / "typo").exists()
