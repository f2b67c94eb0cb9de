"""What holds for the whole data folder: its epoch, its secret key and the supervisors' settings."""

import re
from urllib.parse import urlsplit
from uuid import uuid4

from babel import Locale
from sqlmodel import Session

from server.methods import priority, settings
from server.store import audit
from server.store.actors import Actor
from server.store.codes import hash_of, new_secret
from server.store.errors import Invalid
from server.store.tables import Document, Installation
from survey_forms.checks.validation import place_problems
from survey_forms.engine.places import place_at
from survey_forms.i18n import _, language
from survey_forms.schema.site import DEMANDS
from survey_forms.types.survey import Site

OPENSTREETMAP_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OPENSTREETMAP_CREDIT = "© OpenStreetMap contributors"
_ROW = 1
_NOT_COUNTRIES = ("EU", "EZ", "QO", "UN", "XA", "XB", "ZZ")
# Strict, because the host goes into the Content-Security-Policy header.
_TILE_HOST = re.compile(r"(\{s\}\.)?[A-Za-z0-9][A-Za-z0-9.-]*(:[0-9]{1,5})?")


def create_installation(session: Session) -> None:
    if session.get(Installation, _ROW) is None:
        session.add(
            Installation(
                id=_ROW,
                epoch=str(uuid4()),
                secret_key=new_secret() + new_secret(),
            )
        )


def get_installation(session: Session) -> Installation:
    installation = session.get_one(Installation, _ROW)
    # A session forgets a row that nothing holds, and would fetch it at every call.
    session.info["installation"] = installation
    return installation


def next_sequence(session: Session) -> int:
    installation = get_installation(session)
    installation.sequence += 1
    return installation.sequence


def server_id(installation: Installation) -> str:
    """What tells this server from any other. A backup keeps it, and it gives nothing of the secret key away."""
    return hash_of("server " + installation.secret_key)[:32]


def new_epoch(session: Session) -> None:
    """Tell the tablets that the server may have lost what it once confirmed."""
    get_installation(session).epoch = str(uuid4())


def check_site(site: Site) -> None:
    """A default may name its code alone, since a programme spans many zones and soils."""
    problems = [
        each
        for each in place_problems(place_at({"site": site}, ["site"]))
        if each["severity"] == "error" and (each["code"] != "required" or each["address"][-1] == "demand")
    ]
    if problems:
        raise Invalid(" ".join(problem["message"] for problem in problems), problems=problems)


def set_default_site(session: Session, site: Site | None, by: Actor) -> None:
    """The demand that new surveys start with. Surveys that exist keep their own."""
    if site:
        check_site(site)
    installation = get_installation(session)
    audit.record(session, "default_demand_changed", by, old=installation.default_site, new=site or None)
    installation.default_site = site or None


def set_country(session: Session, country: str | None, by: Actor) -> None:
    if country and country not in country_names():
        raise Invalid(_("There is no country with the code {code}.", code=country[:10]))
    installation = get_installation(session)
    if (country or None) != installation.country:
        audit.record(session, "country_changed", by, old=installation.country, new=country or None)
        installation.country = country or None


def country_names() -> dict[str, str]:
    """By ISO 3166 code, in the current language."""
    territories = Locale(language()).territories
    return {code: name for code, name in territories.items() if code.isalpha() and code not in _NOT_COUNTRIES}


def starting_site(installation: Installation) -> Site | None:
    """What new surveys start with: the default demand, or else the country's newest code."""
    codes = [code for code, demand in DEMANDS.items() if demand.country == installation.country]
    return installation.default_site or ({"demand": codes[-1]} if codes else None)


def set_method_settings(session: Session, values: Document, by: Actor) -> None:
    """Settings for results from now on. Stored results change only by reassessing."""
    problems = settings.problems(values)
    if problems:
        raise Invalid(
            " ".join(problems.values()),
            problems=[{"path": name, "code": "invalid", "message": text} for name, text in problems.items()],
        )
    installation = get_installation(session)
    old, new = settings.resolve(installation.method_settings), settings.resolve(values)
    changed = [name for name in new if new[name] != old[name]]
    if changed:
        before, after = ({name: side[name] for name in changed} for side in (old, new))
        audit.record(session, "method_settings_changed", by, old=before, new=after)
        installation.method_settings = {name: value for name, value in new.items() if value != settings.DEFAULTS[name]}


def set_priority_settings(session: Session, values: Document, by: Actor) -> None:
    """The lists follow at once. No result changes."""
    if problems := priority.problems(values):
        raise Invalid(" ".join(problems.values()))
    installation = get_installation(session)
    audit.record(session, "priority_settings_changed", by, old=installation.priority_settings, new=values)
    installation.priority_settings = values


def tile_origin(url: str) -> str | None:
    """The origin of a tile address as a content security policy spells it, or None if it is not one."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return None
    if parts.scheme not in ("http", "https") or not _TILE_HOST.fullmatch(parts.netloc):
        return None
    return f"{parts.scheme}://{parts.netloc.replace('{s}', '*')}"


def set_tiles(session: Session, url: str, attribution: str, by: Actor) -> None:
    """An empty address means a map without tiles."""
    url = url.strip()
    if url and not (tile_origin(url) and "{z}" in url and "{x}" in url and ("{y}" in url or "{-y}" in url)):
        raise Invalid(_("A tile address looks like {example}", example=OPENSTREETMAP_TILES))
    installation = get_installation(session)
    audit.record(session, "tiles_changed", by, old=installation.tile_url, new=url)
    installation.tile_url = url
    # OpenStreetMap's licence requires its credit.
    installation.tile_attribution = attribution.strip() or (OPENSTREETMAP_CREDIT if url == OPENSTREETMAP_TILES else "")
