"""A failing frame, and proposals for it."""

import re
from io import BytesIO

from pypdf import PdfReader

from tests.support.drawing import Sheet
from tests.support.editing import confirmed, fresh_survey


def failing_frame(storeys=3):
    survey = fresh_survey("frame-pavilion", format=3, storeys=[], cracks=[], condition={"findings": []})
    survey["structure"] = {"system": "frames", "concrete_strength_kgf_cm2": 210, "unit_weight_tf_m2": 1}
    survey["plan"] = {"length_x_m": 15, "length_y_m": 10, "symmetric": True}
    survey["plan"] |= {"axes_x_m": [0, 5, 10, 15], "axes_y_m": [0, 5, 10]}
    for level in range(1, storeys + 1):
        sheet = Sheet((0, 5, 10, 15), (0, 5, 10), f"s{level}e").columns(size_x_cm=35, size_y_cm=35)
        survey["storeys"].append({"id": f"s{level}", "height_m": 3, "area_m2": 150, "elements": sheet.elements})
    return confirmed(survey)


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(content)).pages]


def propose(browser, survey, name, **parts):
    """As the editor does. Returns the address of its drawing."""
    page = f"/review/surveys/{survey['id']}/alternatives"
    made = re.search("alternative=([\\w-]+)", browser.post(page, data={"name": name}).location)[1]
    given = browser.get(f"{page}/{made}/drawing").json
    answer = browser.post(f"{page}/{made}/drawing?seen={given['seen']}", json=given["survey"] | parts)
    assert answer.status_code == 200, answer.json
    return f"{page}/{made}"


def with_columns_of(survey, size_cm):
    sizes = {"size_x_cm": size_cm, "size_y_cm": size_cm}
    return [each | {"elements": [part | sizes for part in each["elements"]]} for each in survey["storeys"]]
