"""JSON values so alike that two of them have much in common."""

from hypothesis import strategies as st

_KEYS = st.sampled_from(["a", "=", "1", "__proto__", "ñ"])
JSON_VALUES = st.recursive(
    st.sampled_from([None, 0, 2, 2.5, -0.125, "", 'ñ"\n😀']),
    lambda inner: (
        st.dictionaries(_KEYS, inner, max_size=3)
        | st.lists(st.fixed_dictionaries({"id": st.sampled_from("pqr")}, optional={"a": inner}), max_size=4)
        | st.lists(inner, max_size=2)
    ),
    max_leaves=12,
)
