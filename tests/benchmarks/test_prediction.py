"""The prediction benchmark, on a small invented table."""

import csv
from math import sqrt

import pytest

from benchmarks.auc import auc
from benchmarks.prediction import CASES, COLUMNS, assessed, doubts, main, read_table, survey_of, write_workbook
from server.exchange.workbook.reading import read_workbook
from server.methods import assess
from survey_forms.checks.validation import validate
from survey_forms.domain.outcomes import reason_codes

# The published indices are worked by hand: 0.5 · 4 / 1000, and (1.5 + 0.1 · 2) / 1000.
BUILDING = {
    "id": "A",
    "storeys": "4",
    "total_floor_m2": "1000",
    "column_m2": "4",
    "rc_wall_ns_m2": "1.5",
    "rc_wall_ew_m2": "2.6",
    "masonry_ns_m2": "2",
    "masonry_ew_m2": "3.1",
    "captive_columns": "0",
    "damage": "severe",
    "published_ci_pct": "0.200",
    "published_wi_min_pct": "0.170",
    "published_pi_pct": "0.370",
    "pga_max_g": "0.4",
}
NO_CONCRETE_WALL = {"rc_wall_ns_m2": "0", "rc_wall_ew_m2": "0"}


@pytest.fixture
def table(tmp_path):
    """Writes a row for each set of changes to the building."""

    def write(*changes, columns=COLUMNS):
        path = tmp_path / "table.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, columns, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(BUILDING | each for each in changes)
        return path

    return write


@pytest.mark.parametrize(
    ("positives", "negatives", "area"),
    [
        ([3, 4], [1, 2], 1),
        ([1, 2], [3, 4], 0),
        ([7, 7], [7, 7, 7], 0.5),
        ([2, 4], [1, 3], 0.75),
        ([2, 3], [1, 2], 7 / 8),
    ],
)
def test_auc_is_the_share_of_pairs_in_order_and_a_tie_counts_half(positives, negatives, area):
    assert auc(positives, negatives).area == pytest.approx(area)


def test_the_interval_is_delongs():
    # On both sides half the shares are 1/4 and half 3/4, so each side's variance is (1/16) · 20/19.
    margin = 1.959964 * sqrt(2 / 16 / 19)
    assert auc([0, 1] * 10, [0, 1] * 10) == pytest.approx((0.5, 0.5 - margin, 0.5 + margin))


def test_the_interval_stays_between_0_and_1():
    assert auc([1, 4], [2, 3]) == (0.5, pytest.approx(0), pytest.approx(1))


def test_auc_needs_both_groups():
    with pytest.raises(ValueError, match="at least 2"):
        auc([1, 2], [])


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"storeys": "4.15"},
        {"captive_columns": "1"},
        {"captive_columns": "1", "column_m2": "0.15"},
        {"captive_columns": "1", "column_m2": "0"},
        {"rc_wall_ns_m2": "0.1", "rc_wall_ew_m2": "0.1875", "masonry_ns_m2": "0.05"},
        NO_CONCRETE_WALL,
    ],
    ids=str,
)
def test_a_rows_survey_is_valid_and_keeps_its_totals(table, changes, case):
    (row,) = read_table(table(changes))
    # A mixed system with hardly a column is rightly asked about.
    asked = {"0.15": {"differs_from_elements"}}
    asked["0"] = asked["0.15"]
    expected = asked.get(changes.get("storeys") or changes.get("column_m2"), set())
    assert {problem["code"] for problem in validate(survey_of(row, case))} == expected
    kept, given = assessed(row, case).result["hassan_sozen"], row.numbers
    assert kept["floor_area_m2"] == pytest.approx(given["total_floor_m2"])
    assert kept["column_area_m2"] == pytest.approx(given["column_m2"])
    for key, name in (("concrete_wall_area_m2", "rc_wall"), ("masonry_wall_area_m2", "masonry")):
        assert kept[key] == pytest.approx({"x": given[f"{name}_ew_m2"], "y": given[f"{name}_ns_m2"]})


def test_captive_columns_are_a_warning_sign(table):
    (row,) = read_table(table({"captive_columns": "1"}))
    assert "captive_columns" in [reason["code"] for reason in assessed(row, "assumed").result["outcome"]["reasons"]]


def test_its_workbook_imports_as_the_same_quick_surveys(table, tmp_path, store):
    path = table({}, {"id": "B", "captive_columns": "1", **NO_CONCRETE_WALL})
    write_workbook(read_table(path), tmp_path / "quick.xlsx")
    with store.read() as session:
        changes = read_workbook(session, (tmp_path / "quick.xlsx").read_bytes()).changes
    for change, row in zip(changes, read_table(path), strict=True):
        own, expected = assess(change.document), assessed(row, "unknown").result
        assert own["hirosawa"]["is_min"] == pytest.approx(expected["hirosawa"]["is_min"])
        assert reason_codes(own["outcome"]) == reason_codes(expected["outcome"])


def test_the_system_follows_the_concrete_walls(table):
    rows = read_table(table({}, NO_CONCRETE_WALL))
    assert [survey_of(row, "unknown")["structure"]["system"] for row in rows] == ["mixed", "frames"]


def test_the_damage_never_reaches_the_survey(table):
    intact, collapsed = read_table(table({"damage": "none"}, {"damage": "collapse"}))
    assert survey_of(intact, "unknown") == survey_of(collapsed, "unknown")


def test_a_doubtful_input_is_listed(table):
    (row,) = read_table(table({"pga_max_g": "1.5"}))
    assert [line.split(" (")[0] for line in doubts([assessed(row, "assumed")])] == ["A: `sa_g`"]


def test_the_report_ranks_and_counts(table, capsys):
    strong = {"column_m2": "12", "published_ci_pct": "0.600", "published_pi_pct": "0.770", "pga_max_g": "0.1"}
    path = table({}, {"damage": "collapse"}, strong, *[strong | {"damage": "none"}] * 2)
    assert main([str(path)]) == 0
    report = capsys.readouterr().out
    assert "in 5 of 5 rows" in report
    for name in ("Hassan-Sozen priority index", "Hirosawa Is / Iso", "The outcome", "PGA alone"):
        assert f"| {name} | 0.83 (" in report
    assert "| assumed | `inconclusive` | 2 | 0 | 0 | 1 | 0 |" in report
    assert "| assumed | No study asked for | 1 of 3 | 2 of 2 |" in report


@pytest.mark.parametrize("published", ["0.171", "0.2", "0"])
def test_a_mismatch_with_a_published_value_is_reported(table, capsys, published):
    assert main([str(table({}, {"id": "B", "published_wi_min_pct": published}))]) == 1
    report = capsys.readouterr().out
    assert "in 1 of 2 rows" in report
    assert f"- B: published_wi_min_pct is {float(published)}" in report


def test_a_published_value_may_be_rounded(table):
    assert main([str(table({"column_m2": "4.009"}))]) == 0


@pytest.mark.parametrize(
    ("column", "text"),
    [
        ("column_m2", "much"),
        ("column_m2", "-1"),
        ("column_m2", "nan"),
        ("pga_max_g", ""),
        ("total_floor_m2", "0"),
        ("storeys", "1e9"),
        ("captive_columns", "2"),
        ("damage", "bad"),
    ],
)
def test_a_bad_cell_is_refused_by_row_and_column(table, capsys, column, text):
    assert main([str(table({}, {"id": "B", column: text}))]) == 2
    assert f"Row 3 (B), column {column}: " in capsys.readouterr().err


def test_a_missing_column_is_refused_by_name(table, capsys):
    assert main([str(table({}, columns=[name for name in COLUMNS if name != "pga_max_g"]))]) == 2
    assert "no column pga_max_g" in capsys.readouterr().err


def test_a_decimal_comma_is_refused(table, capsys):
    path = table({})
    path.write_text(path.read_text(encoding="utf-8").replace("2.6", "2,6"), encoding="utf-8")
    assert main([str(path)]) == 2
    assert "Row 2 (A) has more cells" in capsys.readouterr().err


def test_a_row_with_no_section_is_refused(table, capsys):
    assert main([str(table(NO_CONCRETE_WALL | {"column_m2": "0", "masonry_ns_m2": "0", "masonry_ew_m2": "0"}))]) == 2
    assert "Row A makes no valid survey" in capsys.readouterr().err


def test_an_empty_or_absent_table_is_refused(table, tmp_path, capsys):
    assert main([str(table())]) == main([str(tmp_path / "absent.csv")]) == 2
    assert "no rows" in capsys.readouterr().err
