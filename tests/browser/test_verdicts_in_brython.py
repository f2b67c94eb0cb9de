"""The tablet words a result exactly as the server does."""

from survey_forms.wording.conclusion import conclusion
from tests.server.methods import published
from tests.server.methods.buildings import assessed, column, storey, survey, wall
from tests.support.cases import CASE_NAMES, load_case, load_misleading


def test_conclusions_are_the_same_in_brython(brython):
    surveys = [
        *map(load_case, CASE_NAMES),
        survey(storey(wall())),
        survey(storey(column(count=30)), condition={"damage_category": 4}),
        survey(storey(column(count=7), weight_tf=98.001)),
        *map(load_misleading, ("soft-storey", "strong-damage", "twelve-storeys", "columns-in-mm")),
        survey(storey(column(count=8)), structure={"concrete_strength_source": "unknown"}),
        survey(structure={"system": "timber"}),
    ]
    pairs = [[assessed(each), each] for each in surveys]
    source = "from survey_forms.wording.conclusion import conclusion\nreturn [conclusion(*pair) for pair in pairs]"
    assert brython.run(source, pairs=pairs) == [conclusion(*pair) for pair in pairs]


def test_a_survey_with_studies_is_valid_on_the_tablet_too(brython):
    document = survey(studies={"pushover": published.pavilion_study(), "el_salvador": published.RIGID_ROOF})
    assert (
        brython.run("from survey_forms.checks.validation import validate\nreturn validate(survey)", survey=document)
        == []
    )
