"""Random valid surveys, in round numbers so that ratios often land on a limit."""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from tests.server.methods.buildings import WALL_KINDS, column, storey, survey
from tests.support.examples import tries

quick = settings(max_examples=tries(40), derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))


def among(*values):
    return st.sampled_from(values)


_ANY_ELEMENT = {"count": st.integers(1, 12), "clear_height_m": among(None, 1.2, 2.4)}
_COLUMNS = st.fixed_dictionaries(
    {
        **_ANY_ELEMENT,
        "kind": st.just("column"),
        "size_x_cm": among(30, 40, 60),
        "size_y_cm": among(30, 40, 60),
        "clear_height_x_m": among(None, None, 0.8),
    }
)
_WALLS = st.fixed_dictionaries(
    {
        **_ANY_ELEMENT,
        "kind": among(*WALL_KINDS),
        "direction": among("x", "y"),
        "length_m": among(0.9, 1.2, 3, 4.6),
        "thickness_cm": among(14, 20),
        "end_columns": among(0, 2),
        "horizontal_steel_percent": among(None, 1.2),
    }
)
_STOREYS = st.builds(
    lambda elements, **more: storey(*elements, **more),
    st.lists(_COLUMNS | _WALLS, min_size=1, max_size=6),
    height_m=among(2.4, 3, 4),
    area_m2=among(100, 130, 336),
    weight_tf=among(60, 150, 390),
    stable_without=among(None, None, "brittle_elements", "concrete_walls"),
)
surveys = st.builds(
    lambda storeys, **more: survey(*storeys, **more),
    st.lists(_STOREYS, min_size=1, max_size=4),
    plan=st.fixed_dictionaries({"length_x_m": among(12, 60), "symmetric": st.booleans()}),
    condition=st.fixed_dictionaries({"findings": among([], ["leaks"])}),
    site=among({"demand": "custom", "eso": 0.8, "z": 1}, {"demand": "nch433", "zone": 3, "soil": "II"}),
)
# Frames with like storeys, of which many pass.
sturdy_surveys = st.builds(
    lambda size, count, storeys: survey(*[storey(column(size, count=count))] * storeys),
    among(40, 50),
    st.integers(6, 30),
    st.integers(1, 3),
)
