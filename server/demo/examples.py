"""The example portfolio. No facility in it exists."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from server.demo.buildings import earthen, frame, walled
from server.demo.pictures import HEIGHT_PX, WIDTH_PX, cracked_wall
from server.store.examples import example_id
from server.store.facilities.records import Facility
from survey_forms.engine.visits import next_visit
from survey_forms.types.survey import Crack, Mark, NonStructuralItem, Observation, Site, SurveyDocument, Use

DEFAULT_SITE: Site = {"demand": "nch433", "zone": 2, "soil": "II"}
_COAST: Site = {"demand": "nch433", "zone": 3, "soil": "III"}
_NOTE = "Datos de ejemplo: este edificio no existe. / Example data: this building does not exist."


def _listed(name: str, number: int, place: tuple[str, str, float, float], kind: str, beds: int) -> Facility:
    locality, region, latitude, longitude = place
    site = _COAST if locality in ("Valparaíso", "Concepción", "Pichilemu", "Talcahuano") else DEFAULT_SITE
    level = "Terciario" if beds > 100 else "Secundario" if beds else "Primario"
    details = (region, kind, level, beds, False, {"Urgencia": "Sí" if beds else "No"})
    return Facility(f"{name} de ejemplo", f"EJ-{number:02}", locality, "", latitude, longitude, site, "", *details)


_HOSPITAL = _listed("Hospital Regional", 1, ("Chillán", "Ñuble", -36.61, -72.10), "Hospital", 420)
_PORT = _listed("Hospital del Puerto", 2, ("Valparaíso", "Valparaíso", -33.05, -71.61), "Hospital", 260)
_CENTRE = _listed("Centro de Salud", 3, ("Ñuñoa", "Metropolitana", -33.46, -70.60), "Centro de salud", 0)
_RURAL = _listed("Posta Rural", 4, ("Curicó", "Maule", -34.98, -71.24), "Posta", 0)
_CLINIC = _listed("Consultorio", 5, ("Concepción", "Biobío", -36.82, -73.04), "Centro de salud", 0)
_SMALL = _listed("Hospital Comunitario", 6, ("Talca", "Maule", -35.43, -71.66), "Hospital", 45)
_SHORE = _listed("Posta Costera", 7, ("Pichilemu", "O'Higgins", -34.39, -72.00), "Posta", 0)
_HILL = _listed("Posta del Cerro", 8, ("San Carlos", "Ñuble", -36.42, -71.96), "Posta", 0)
REGISTER = (
    *(_HOSPITAL, _PORT, _CENTRE, _RURAL, _CLINIC, _SMALL, _SHORE, _HILL),
    *(
        replace(_HOSPITAL, block=name, beds=None)
        for name in ("Hospitalización", "Urgencia", "Pabellones", "Central térmica")
    ),
    *(replace(_SMALL, block=name, beds=None) for name in ("Hospitalización", "Farmacia")),
    _listed("Hospital Naval", 9, ("Talcahuano", "Biobío", -36.72, -73.11), "Hospital", 130),
    _listed("Centro de Salud Norte", 10, ("Santiago", "Metropolitana", -33.39, -70.65), "Centro de salud", 0),
    replace(_listed("Posta Vieja", 11, ("Linares", "Maule", -35.85, -71.59), "Posta", 0), closed=True),
)
ASSIGNED = (replace(_SMALL, block="Hospitalización"), _SHORE)
# Those whose list of blocks a supervisor has confirmed.
CONFIRMED = (_HOSPITAL, _PORT, _HILL)
# Its cracks are read every so many days, and the next reading is late.
MONITORED = (replace(_HOSPITAL, block="Hospitalización"), 30)
_USES: dict[str, Use] = {
    "Hospitalización": {"services": ["inpatient", "surgery"], "beds": 300, "theatres": 6, "occupants": 750},
    "Urgencia": {"services": ["emergency"], "occupants": 150},
    "Torre": {"services": ["inpatient", "intensive_care"], "beds": 260, "occupants": 600},
    "Consultas": {"services": ["outpatient"], "occupants": 200},
    "Principal": {"services": ["outpatient", "pharmacy"], "occupants": 120},
    "Antiguo": {"services": ["outpatient"], "occupants": 60},
    "Dental": {"services": ["outpatient"], "occupants": 25},
    "Único": {"services": ["outpatient"], "occupants": 12},
    "Casa antigua": {"services": ["storage"], "occupants": 2},
}
_LEAK: Observation = {
    "id": "o1",
    "finding": "leaks",
    "storey": "s1",
    "x_m": 9,
    "y_m": 3,
    "note": "Cielo del baño (ejemplo)",
}
_NON_STRUCTURAL: list[NonStructuralItem] = [
    {
        "id": item_id,
        "name": name,
        "category": category,
        "service": service,
        "storey": "s1",
        "vulnerability": vulnerability,
        "consequence": consequence,
    }
    for item_id, name, category, service, vulnerability, consequence in (
        ("n1", "Cilindros de oxígeno", "equipment", "Urgencia", "high", "high"),
        ("n2", "Cielo falso", "architecture", "Laboratorio", "medium", "low"),
    )
]


@dataclass
class Example:
    survey: SurveyDocument
    state: str
    surveyor: str = "surveyor"
    photos: dict[str, bytes] = field(default_factory=dict)

    def add_crack(self, element_id: str, width_mm: float) -> None:
        """A crack in a ground-storey element with its photo, or a new reading of it. With no width it is repaired."""
        element = next(each for each in self.survey["storeys"][0]["elements"] if each["id"] == element_id)
        cracks, crack_id = self.survey.setdefault("cracks", []), f"k-{element_id}"
        if all(crack["id"] != crack_id for crack in cracks):
            member, material = ("column", "concrete") if element["kind"] == "column" else ("wall", "masonry")
            place: Crack = {"storey": "s1", "element": element_id, "x_m": element["x_m"], "y_m": element["y_m"]}
            cracks.append(place | {"id": crack_id, "member": member, "material": material, "pattern": "diagonal"})
        crack = next(crack for crack in cracks if crack["id"] == crack_id)
        if width_mm:
            crack.update({"width_mm": width_mm, "measured_with": "gauge"})
        else:
            crack.update({"state": "repaired", "note": "Inyectada con resina epóxica (ejemplo)."})

        picture = cracked_wall(width_mm, seed=int(element_id.removeprefix("s1e")))
        sha256 = hashlib.sha256(picture).hexdigest()
        self.photos[sha256] = picture
        arrow: Mark = {"id": f"m-{element_id}", "kind": "arrow", "x1": 0.75, "y1": 0.3, "x2": 0.53, "y2": 0.48}
        self.survey.setdefault("photos", []).append(
            {
                "id": f"p-{element_id}",
                "sha256": sha256,
                "subject": crack_id,
                "caption": f"Grieta en {element['label']} (dibujo de ejemplo)",
                "width_px": WIDTH_PX,
                "height_px": HEIGHT_PX,
                "marks": [arrow],
            }
        )


def examples() -> list[Example]:
    """In the order in which they are to arrive."""
    first_visit = Example(_survey(_HOSPITAL, "Hospitalización", 98, frame(5, 2, 4, 50, parapets=True)), "approved")
    first_visit.survey["condition"] = {"findings": ["leaks"], "damage_category": 2}
    first_visit.survey["observations"] = [_LEAK]
    first_visit.add_crack("s1e2", 0.3)
    first_visit.add_crack("s1e5", 0.2)
    second_visit = _again(first_visit, "second visit", 67, "approved", (0.45, 0.2))
    repeat_visit = _again(second_visit, "repeat visit", 36, "submitted", (0.7, 0))
    repeat_visit.survey["non_structural"] = _NON_STRUCTURAL

    returned = Example(_survey(_CENTRE, "Principal", 12, walled("confined_wall", 6, 3, 15, 0.6)), "returned")
    returned.add_crack("s1e3", 2)
    damaged = Example(_survey(_CLINIC, "Antiguo", 1, walled("unreinforced_wall", 4, 2, 20, 0.5)), "draft")
    damaged.survey["condition"] = {"findings": ["masonry_breached"], "damage_category": 3}
    del damaged.survey["structure"]["masonry_shear_strength_kgf_cm2"]
    damaged.add_crack("s1e1", 12)
    untested = Example(_survey(_CLINIC, "Dental", 2, walled("concrete_wall", 3, 3, 15, 0.3)), "submitted")
    del untested.survey["structure"]["concrete_strength_kgf_cm2"]
    untested.survey["structure"]["concrete_strength_source"] = "unknown"
    adobe = Example(_survey(_RURAL, "Casa antigua", 30, earthen(12, 7)), "submitted")
    return [
        first_visit,
        second_visit,
        Example(_survey(_RURAL, "Único", 30, walled("confined_wall", 3, 1, 20, 0.8)), "approved"),
        Example(_survey(_PORT, "Torre", 21, frame(4, 3, 6, 60)), "submitted", "surveyor2"),
        Example(_survey(_PORT, "Consultas", 20, walled("concrete_wall", 5, 2, 25, 0.8)), "approved", "surveyor2"),
        Example(_survey(_HILL, "Único", 25, walled("concrete_wall", 3, 1, 20, 0.8)), "approved", "surveyor2"),
        returned,
        untested,
        adobe,
        Example(_survey(_HOSPITAL, "Urgencia", 7, walled("concrete_wall", 6, 2, 20, 0.7)), "submitted"),
        repeat_visit,
        damaged,
    ]


def _again(last: Example, name: str, days_ago: int, state: str, widths_mm: tuple[float, float]) -> Example:
    visit = Example(next_visit(last.survey, example_id(name), _days_ago(days_ago)), state)
    visit.survey.update({"condition": last.survey["condition"], "notes": _NOTE, "format": 3})
    visit.survey["observations"][0]["state"] = "open"
    for element_id, width_mm in zip(("s1e2", "s1e5"), widths_mm, strict=True):
        visit.add_crack(element_id, width_mm)
    return visit


def _survey(facility: Facility, block: str, days_ago: int, building: SurveyDocument) -> SurveyDocument:
    # Some tens of metres apart.
    step = list(_USES).index(block) * 0.0001
    return building | {
        "format": 3,
        "use": _USES[block],
        "id": example_id(f"{facility.code} {block}"),
        "facility": {"name": facility.name, "code": facility.code, "locality": facility.locality},
        "block": block,
        "surveyed_on": _days_ago(days_ago),
        "location": {
            "latitude": round((facility.latitude or 0) + step, 5),
            "longitude": round((facility.longitude or 0) - 2 * step, 5),
        },
        "site": facility.site or DEFAULT_SITE,
        "condition": {"findings": []},
        "notes": _NOTE,
    }


def _days_ago(days: int) -> str:
    return (date.today() - timedelta(days=days)).isoformat()
