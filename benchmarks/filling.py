"""A data folder with many made-up surveys, in seconds.

A few dozen go through the store's write path. The rest are copies of their rows under other names and places.
"""

import random
from itertools import cycle, islice, product
from pathlib import Path
from uuid import UUID, uuid4

from sqlmodel import Session

from server.exchange.register import read_register
from server.store.accounts import create_user, user_for_import
from server.store.actors import COMMAND_LINE
from server.store.installation import get_installation, next_sequence
from server.store.surveys import get_survey, head_of, result_of
from server.store.tables import BlockRecord, Document, Member, Result, Revision, Survey, User
from server.store.text import fold
from server.workflow.caches import refresh
from server.workflow.facilities.assigning import assign_facilities
from server.workflow.facilities.linking import copy_head
from server.workflow.facilities.register import load_register
from server.workflow.revisions import Incoming, receive
from server.workflow.upgrading import open_folder
from tests.support.accounts import PASSWORD
from tests.support.cases import CASE_NAMES, load_case

SURVEYORS = 20
BLOCKS_IN_A_FACILITY = 3
BATCH = 500
KINDS = ("Hospital", "Consultorio", "Posta", "Clínica", "Centro de Salud")
TOWNS = {
    "Arica": (-18.5, -70.2),
    "Copiapó": (-27.4, -70.3),
    "Valparaíso": (-33.0, -71.4),
    "Maipú": (-33.5, -70.8),
    "Curicó": (-35.0, -71.2),
    "Chillán": (-36.6, -72.1),
    "Concepción": (-36.8, -72.9),
    "Cañete": (-37.8, -73.3),
    "Osorno": (-40.6, -73.1),
}


def fill(folder: Path, count: int, surveyors: int = SURVEYORS, facilities: int = 0) -> None:
    """Into a new folder. `supervisor` and `surveyor` can sign in with the tests' password. The map has no tiles.

    Its register has at least half as many facilities as there are surveys, and all are assigned.
    """
    with open_folder(folder) as store:
        with store.write() as session:
            create_user(session, "supervisor", "supervisor", PASSWORD, COMMAND_LINE)
            users = [create_user(session, "surveyor", "surveyor", PASSWORD, COMMAND_LINE)]
            users += [user_for_import(session, f"surveyor{number}") for number in range(2, surveyors + 1)]
            entries = read_register(session, register(max(facilities, count // 2 + 1))).entries
            ids = [
                each.record.id for each in load_register(session, entries, "register.csv", COMMAND_LINE)[0].facilities
            ]
            for number, surveyor in enumerate(users):
                assign_facilities(session, ids[number::surveyors], surveyor.id, COMMAND_LINE)
            variants = islice(enumerate(_variants()), count)
            originals = [_send(session, number, *variant, users[number % surveyors]) for number, variant in variants]
        chance = random.Random(0)
        for first in range(len(originals), count, BATCH):
            with store.write() as session:
                numbers = range(first, min(first + BATCH, count))
                _copy(session, [(number, *chance.choice(originals)) for number in numbers], users, ids)


def register(count: int) -> bytes:
    """With as many columns as Chile's."""
    further = [f"Dato {number}" for number in range(24)]
    lines = [["Nombre", "Código", "Comuna", "Región", "Tipo", "Camas", "Latitud", "Longitud", *further]]
    for number in range(count):
        identity, chance = _identity(number * BLOCKS_IN_A_FACILITY), random.Random(-number)
        name, code, town = identity["facility"].values()
        place = [name, code, town, f"Región de {town}", name.partition(" de ejemplo")[0], chance.randrange(400)]
        cells = [f"Valor de ejemplo {chance.randrange(2**power)}" for power in range(len(further))]
        lines.append([*place, *identity["location"].values(), *cells])
    return "\n".join(";".join(map(str, line)) for line in lines).encode()


def _variants() -> list[tuple[Document, str]]:
    """Every example under demands that give both verdicts, and two drafts, of which one is urgent."""
    demands = ({"demand": "custom", "eso": step / 20, "z": 1} for step in range(2, 14))
    assessed = [(load_case(name) | {"site": site}, "submitted") for site, name in product(demands, CASE_NAMES)]
    conditions = ({"findings": [], "damage_category": category} for category in (1, 3))
    drafts = [(load_case(name) | {"condition": each}, "draft") for each, name in zip(conditions, cycle(CASE_NAMES))]
    return drafts + assessed


def _identity(number: int) -> Document:
    facility, block = divmod(number, BLOCKS_IN_A_FACILITY)
    chance = random.Random(facility)
    town, (latitude, longitude) = chance.choice(list(TOWNS.items()))
    return {
        "id": str(UUID(int=random.Random(number).getrandbits(128), version=4)),
        "facility": {
            "name": f"{chance.choice(KINDS)} de ejemplo {facility + 1}",
            "code": f"E-{facility + 1:05}",
            "locality": town,
        },
        "block": f"Cuerpo {'ABC'[block]}",
        "location": {
            "latitude": round(chance.gauss(latitude, 0.4) + block * 0.0002, 6),
            "longitude": round(chance.gauss(longitude, 0.2), 6),
        },
    }


def _send(
    session: Session, number: int, variant: Document, status: str, by: User
) -> tuple[Survey, Revision, Result | None]:
    document = variant | _identity(number)
    receive(session, document["id"], Incoming(str(uuid4()), None, status, document), by)
    survey = get_survey(session, document["id"])
    return survey, head_of(session, survey), result_of(session, survey)


def _copy(
    session: Session, batch: list[tuple[int, Survey, Revision, Result | None]], surveyors: list[User], ids: list[str]
) -> None:
    installation = get_installation(session)
    blocks, surveys, revisions, results, accesses = [], [], [], [], []
    for number, original, revision, result in batch:
        # Rows count from one, and no original has a higher number than its place in the folder.
        row, owner = number + 1, surveyors[number % len(surveyors)].id
        document = revision.stored | _identity(number)
        survey = Survey(**_columns(original, id=document["id"], owner_id=owner))
        copy_head(survey, document)
        survey.facility_id, survey.block_id = ids[number // BLOCKS_IN_A_FACILITY], str(uuid4())
        blocks.append(
            BlockRecord(
                id=survey.block_id,
                facility_id=survey.facility_id,
                name=document["block"],
                name_key=fold(document["block"]),
            )
        )
        surveys.append(survey)
        revisions.append(
            Revision(
                **_columns(revision, number=row, survey_id=survey.id, stored=document, sequence=next_sequence(session))
            )
        )
        if result:
            results.append(Result(**_columns(result, id=row, revision_number=row)))
        accesses.append(Member(survey_id=survey.id, user_id=owner, sequence=installation.sequence))
    for rows in (blocks, surveys, revisions, results, accesses):
        session.add_all(rows)
        session.flush()
    refresh(session, {survey.facility_id for survey in surveys}, None)


def _columns(row: Survey | Revision | Result, **changes: object) -> Document:
    return {name: getattr(row, name) for name in type(row).model_fields} | changes
