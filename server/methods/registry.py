"""Every method, in the order in which they run and are shown."""

from server.methods import disagreements, drift, el_salvador, hassan_sozen, meli, regularity, sensitivity, shiga
from server.methods.hirosawa import index as hirosawa
from server.methods.method import Method
from server.methods.pushover import performance as pushover

METHODS: tuple[Method[object], ...] = (
    hirosawa.METHOD,
    sensitivity.METHOD,
    meli.METHOD,
    shiga.METHOD,
    disagreements.METHOD,
    regularity.METHOD,
    drift.METHOD,
    pushover.METHOD,
    el_salvador.METHOD,
    hassan_sozen.METHOD,
)
