"""The options that choose surveys or facilities, for exports and batches of reports."""

from typing import TYPE_CHECKING, Any

import click

from server.cli.options import Command
from survey_forms.schema.site import HAZARD_LABELS
from survey_forms.states import OUTCOME_LABELS, STATE_LABELS

if TYPE_CHECKING:
    from server.store.database import Store
    from server.store.facilities.listing import FacilityFilter
    from server.store.portfolio import PortfolioFilter

_OF_SURVEYS = ("verdict", "state", "urgent", "hazard", "show")
_OF_FACILITIES = ("region", "type", "level", "closed", "column", "value")
_OPTIONS = (
    click.option(
        "--by", type=click.Choice(["survey", "facility", "block", "reading"]), default="survey", show_default=True
    ),
    click.option("--search", default="", help="Only those whose facility, code, locality or block has these words."),
    click.option("--outcome", type=click.Choice([*OUTCOME_LABELS, "none", "not_surveyed"])),
    click.option("--verdict", type=click.Choice(["uncertain", "safe", "none"]), help="That of Hirosawa's index alone."),
    click.option("--state", type=click.Choice(list(STATE_LABELS))),
    click.option("--urgent", is_flag=True, help="Only urgent cases."),
    click.option("--hazard", type=click.Choice(list(HAZARD_LABELS)), help="Only sites that have this hazard."),
    click.option("--surveyor", metavar="NAME", help="Only this account's surveys, or the facilities assigned to it."),
    click.option(
        "--show",
        type=click.Choice(["current", "visits", "archived", "all"]),
        help="The visits that count for each block, earlier visits too, the archive, or all. "
        "[default: current; visits for photos; all for JSON]",
    ),
    *(
        click.option(f"--{name}", help=f"Only facilities of this {name}, as the register writes it.")
        for name in _OF_FACILITIES[:3]
    ),
    click.option("--column", multiple=True, help="A further column of the register. May be repeated."),
    click.option("--value", multiple=True, help="What that column must hold."),
    click.option(
        "--closed",
        type=click.Choice(["too", "only", "no"]),
        help="Closed facilities. [default: too; no for reports and blocks]",
    ),
)


def filter_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def chosen_filter(
    store: "Store", options: dict[str, Any], show: str, closed: str
) -> "PortfolioFilter | FacilityFilter":
    """`show` and `closed` are the command's defaults."""
    from server.store.accounts import find_user
    from server.store.facilities.listing import FacilityFilter
    from server.store.portfolio import PortfolioFilter

    by_facility = options.get("by") in ("facility", "block")
    if len(options["column"]) != len(options["value"]):
        raise click.UsageError("Give one --value for each --column.")
    for name in _OF_SURVEYS if by_facility else _OF_FACILITIES:
        if options.get(name):
            raise click.UsageError(f"--{name} needs --by {'survey' if by_facility else 'facility'}.")
    query = {name: "1" if value is True else value for name, value in options.items() if value}
    query["q"] = query.pop("search", "")
    if query.get("outcome") in ("none", "not_surveyed"):
        query["outcome"] = "not_surveyed" if by_facility else "none"
    if "surveyor" in query:
        with store.read() as session:
            account = find_user(session, query["surveyor"])
        if account is None:
            raise click.ClickException(f"There is no account named {query['surveyor']}.")
        query["surveyor"] = str(account.id)
    if by_facility:
        return FacilityFilter.from_query(query | {"closed": query.get("closed", closed).replace("no", "")})
    return PortfolioFilter.from_query({"show": show} | query)
