"""Filling a data folder with the examples, through the same calls that tablets and pages use."""

import json
from io import BytesIO
from pathlib import Path
from uuid import uuid4

from sqlmodel import Session

from server.demo.examples import ASSIGNED, CONFIRMED, DEFAULT_SITE, MONITORED, REGISTER, Example, examples
from server.store import accounts, portfolio
from server.store.actors import COMMAND_LINE
from server.store.database import Store
from server.store.errors import WrongState
from server.store.examples import SIGN_INS_FILE
from server.store.facilities.blocks import block_standings
from server.store.facilities.records import Facility, by_code_or_id, find_block
from server.store.installation import set_default_site
from server.store.letterhead import set_letterhead
from server.store.photos.saving import save_photo
from server.store.tables import User
from server.workflow import decisions
from server.workflow.decisions import add_comment
from server.workflow.facilities.assigning import assign_block, assign_facilities
from server.workflow.facilities.editing import confirm_blocks
from server.workflow.facilities.register import Entry, load_register
from server.workflow.revisions import Incoming, receive
from survey_forms.i18n import _

ROLES = {"supervisor": "supervisor", "surveyor": "surveyor", "surveyor2": "surveyor"}


def install_demo(store: Store) -> dict[str, str]:
    """Add the examples unless they are there already. Returns each example account's password."""
    with store.read() as session:
        has_accounts, has_surveys = bool(accounts.list_users(session)), portfolio.has_surveys(session)
    file = store.folder / SIGN_INS_FILE
    if not has_accounts and not has_surveys:
        _add_accounts(store, file)
    elif not file.is_file():
        raise WrongState(_("{folder} holds real data. The demo needs a folder of its own.", folder=store.folder))
    if not has_surveys:
        _add_examples(store)
    passwords: dict[str, str] = json.loads(file.read_text(encoding="utf-8"))
    return passwords


def _add_accounts(store: Store, file: Path) -> None:
    passwords = {name: accounts.new_password() for name in ROLES}
    file.write_text(json.dumps(passwords), encoding="utf-8")
    with store.write() as session:
        for name, role in ROLES.items():
            accounts.create_user(session, name, role, passwords[name], COMMAND_LINE)


def _add_examples(store: Store) -> None:
    with store.read() as session:
        users = {user.username: user for user in accounts.list_users(session)}
    every_example = examples()
    for example in every_example:
        for sha256, picture in example.photos.items():
            save_photo(store, sha256, BytesIO(picture), users[example.surveyor])
    with store.write() as session:
        set_default_site(session, DEFAULT_SITE, users["supervisor"])
        load_register(
            session,
            [Entry(row, each, None) for row, each in enumerate(REGISTER)],
            "registro-de-ejemplo.csv",
            users["supervisor"],
        )
        set_letterhead(session, "Servicio de Salud de ejemplo", "", "", users["supervisor"])
        for example in every_example:
            _send_and_review(session, example, users[example.surveyor], users["supervisor"])
        for facility in ASSIGNED:
            _assign(session, facility, users["surveyor"], users["supervisor"])
        _monitor(session, *MONITORED, users["surveyor"], users["supervisor"])
        for facility in CONFIRMED:
            facility_id = by_code_or_id(session, facility.code).id
            blocks = [block.id for block in block_standings(session, facility_id)]
            confirm_blocks(session, facility_id, blocks, users["supervisor"])


def _assign(session: Session, facility: Facility, surveyor: User, supervisor: User) -> None:
    record = by_code_or_id(session, facility.code)
    if block := find_block(session, record.id, facility.block):
        assign_block(session, record.id, block.id, surveyor.id, supervisor)
    else:
        assign_facilities(session, [record.id], surveyor.id, supervisor)


def _monitor(session: Session, facility: Facility, days: int, surveyor: User, supervisor: User) -> None:
    record = by_code_or_id(session, facility.code)
    if block := find_block(session, record.id, facility.block):
        assign_block(session, record.id, block.id, surveyor.id, supervisor, days)


def _send_and_review(session: Session, example: Example, surveyor: User, supervisor: User) -> None:
    survey_id = example.survey["id"]
    revision = Incoming(str(uuid4()), None, "draft" if example.state == "draft" else "submitted", example.survey)
    receive(session, survey_id, revision, surveyor)
    if example.state == "approved":
        decisions.approve(session, survey_id, revision.id, supervisor)
    elif example.state == "returned":
        address = ["storeys", "s1", "elements", "s1e3", "thickness_cm"]
        add_comment(
            session, survey_id, "¿Este espesor incluye el estuco? Mídalo de nuevo, por favor.", supervisor, address
        )
        decisions.return_survey(session, survey_id, revision.id, supervisor)
