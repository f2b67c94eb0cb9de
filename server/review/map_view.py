"""The portfolio on a map. The browser gets every position once, and asks for the blocks in its view."""

import gzip
import itertools
import math
from collections import defaultdict
from importlib.resources import files

from flask import Blueprint, Response, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from server.presentation.basemap import cells
from server.review.portfolio import filter_bar
from server.store import portfolio
from server.store.errors import Invalid
from server.store.installation import get_installation
from server.store.portfolio import NO_OUTCOME, Box, PortfolioFilter
from server.web.context import db
from server.web.guard import requires
from survey_forms.i18n import _

# Most pressing first: a mark that stands for several blocks takes the earliest of their kinds.
KINDS = ("urgent", "study", "inconclusive", NO_OUTCOME, "passes")
LISTED = 25

blueprint = Blueprint(
    "map",
    __name__,
    url_prefix="/map",
    static_folder=str(files("js_lib_leaflet") / "static" / "js_lib_leaflet"),
    static_url_path="/leaflet",
)


@blueprint.get("")
@requires("read")
def index() -> str:
    chosen = PortfolioFilter.from_query(request.args)
    return render_template(
        "review/map.html",
        **filter_bar(chosen, portfolio.tally(db(), chosen)),
        positioned=portfolio.count_positioned(db(), chosen),
        installation=get_installation(db()),
        kinds=KINDS,
        base={"degrees": cells.CELL_DEGREES, "widest": cells.WIDEST_DETAIL_DEGREES, "units": cells.UNITS_PER_DEGREE},
    )


@blueprint.get("/points")
@requires("read")
def points() -> ResponseReturnValue:
    """Each point is latitude, longitude, an index into KINDS, and two into `names`: facility and locality."""
    names: dict[str, int] = defaultdict(itertools.count().__next__)
    unnamed = _("Unnamed facility")
    found = [
        (lat, lon, KINDS.index(outcome or NO_OUTCOME), names[name or unnamed], names[locality])
        for lat, lon, outcome, name, locality in portfolio.positions(db(), PortfolioFilter.from_query(request.args))
    ]
    return _compressed(jsonify(points=found, names=list(names)))


@blueprint.get("/blocks")
@requires("read")
def blocks() -> str:
    surveys = portfolio.within(db(), PortfolioFilter.from_query(request.args), _box(), LISTED + 1)
    return render_template("review/map_blocks.html", surveys=surveys[:LISTED], has_more=len(surveys) > LISTED)


@blueprint.get("/base/<name>.json")
@requires("read")
def base(name: str) -> Response:
    """One cell of the coasts, borders and towns that show where there are no tiles."""
    response = Response(cells.cell_json(name[:10]), mimetype="application/json")
    response.headers["Cache-Control"] = "private, max-age=604800"
    return _compressed(response)


def _compressed(response: Response) -> Response:
    if request.accept_encodings["gzip"]:
        response.data = gzip.compress(response.data, compresslevel=1)
        response.content_encoding = "gzip"
    return response


def _box() -> Box:
    try:
        edges = [float(part) for part in request.args.get("box", "").split(",")]
    except ValueError:
        edges = []
    if len(edges) != len(Box._fields) or not all(map(math.isfinite, edges)):
        raise Invalid(_("The box takes four numbers: west, south, east and north."))
    return Box(*edges)
