"""Formulas and programs count on the positions of released columns. A new column goes after all of these."""

import io

import pytest

from server.exchange.exports import columns
from server.exchange.exports.facilities import export_facilities
from server.store.facilities.listing import FacilityFilter

RELEASED = {
    "Surveys": """
        facility_name facility_code facility_locality id block surveyed_on previous_survey status urgent damage_grade
        verdict vulnerability is_min iso ratio governing_level governing_direction sd t meli_density_min_percent
        meli_damage shiga_passes irregularities stiffness_source drift_passes joint_needed_cm joint_passes
        pushover_as_built_meets pushover_retrofitted_meets hinges_pass el_salvador_x el_salvador_y el_salvador_hazard
        method_version latitude longitude accuracy_m system concrete_strength_kgf_cm2 masonry_shear_strength_kgf_cm2
        unit_weight_tf_m2 year_built period_s demand zone soil eso z u on_slope length_x_m length_y_m symmetric
        projection_area_percent basement_area_m2 joint_width_cm joint_height_m wing_length_m wing_width_m
        narrowest_width_m full_width_m atrium_area_m2 atrium_offset_m findings tilt_percent settlement_cm
        damage_category storeys cracks non_structural photos surveyor revision archived notes facility_id block_id
        outcome outcome_reasons hassan_sozen_column_percent hassan_sozen_wall_x_percent hassan_sozen_wall_y_percent
        hassan_sozen_priority_percent concrete_strength_source masonry_strength_source weight_source aa av region sa_g
        corner_period_s ceilings partitions glazing gas_cylinders generator tanks shelving heavy_equipment
    """,
    "Storey results": """
        id facility block level direction mode e0 is passes meli_density_percent meli_damage shiga_wall_index_percent
        shiga_required_percent shiga_column_index_percent shiga_stress_kgf_cm2 shiga_passes area_ratio weight_ratio
        strength_ratio stiffness_ratio eccentricity_percent irregularities shear_tf drift_m drift_passes joint_m
        partition_m height_m area_m2 weight_tf stable_without stiffness_x_tf_m stiffness_y_tf_m mass_centre_x_m
        mass_centre_y_m
    """,
    "Elements": """
        id facility block level kind direction length_m thickness_cm size_x_cm size_y_cm count clear_height_m
        clear_height_x_m clear_height_y_m end_columns horizontal_steel_percent label x_m y_m class_x class_y id
        angle_deg diameter_cm part_of_wall openings
    """,
    "Cracks": """
        id facility block number grade storey member material pattern width_mm length_m measured_with element note x_m
        y_m uncertainty_mm measured_photo previous_width_mm previous_on previous_photo
    """,
    "Non-structural items": """
        id facility block priority name category service storey vulnerability consequence note id
    """,
    "Facilities": """
        facility_name facility_code facility_locality outcome blocks blocks_assessed blocks_complete ratio region type
        level beds closed latitude longitude facility_id
    """,
}


@pytest.mark.parametrize("sheet", RELEASED)
def test_released_columns_keep_their_positions(store, supervisor, sheet):
    details = (*columns.DETAILS, columns.ITEMS_BY_PRIORITY)
    headings = {each.title: columns.owner_headings() + each.headings() for each in details}
    headings["Surveys"] = columns.survey_headings()
    names = {title: [heading.name for heading in row] for title, row in headings.items()}
    export_facilities(store, "csv", file := io.BytesIO(), FacilityFilter(), supervisor)
    names["Facilities"] = file.getvalue().decode("utf-8-sig").strip().split(",")

    released = RELEASED[sheet].split()
    assert names[sheet][: len(released)] == released
