"""A survey that has some of everything that its pages can show."""

from copy import deepcopy
from io import BytesIO
from uuid import uuid4

from server.demo.examples import examples
from server.store.accounts import find_user
from server.store.photos.saving import save_photo
from server.workflow import decisions, revisions
from server.workflow.decisions import add_comment
from survey_forms.engine.addresses import put
from tests.server.methods.published import pavilion_study
from tests.support.supervisor import correct

COLUMN = ["storeys", "s1", "elements", "s1e2"]


def add_busy_survey(store):
    """A repeat visit with photos, a study, an odd value, a conflict and comments. Returns its id."""
    known = {example.survey["id"]: example for example in examples()}
    repeat = next(example for example in known.values() if "non_structural" in example.survey)
    first = known[repeat.survey["previous_survey"]]
    with store.read() as session:
        supervisor, surveyor = find_user(session, "supervisor"), find_user(session, "surveyor")
    for sha256, picture in (first.photos | repeat.photos).items():
        save_photo(store, sha256, BytesIO(picture), surveyor)
    survey = repeat.survey | {"studies": {"pushover": pavilion_study()}}
    survey["photos"].append({"id": "awaited", "sha256": "a" * 64, "caption": "Fachada norte"})
    survey["plan"]["joint_width_cm"] = 0.05

    with store.write() as session:

        def send(document, parent=None):
            revision = revisions.Incoming(str(uuid4()), parent, "submitted", document)
            revisions.receive(session, document["id"], revision, surveyor)
            return revision.id

        send(first.survey)
        base, size = send(survey), [*COLUMN, "size_x_cm"]
        question = add_comment(session, survey["id"], "¿El lado incluye el estuco?", supervisor, size)
        decisions.return_survey(session, survey["id"], base, supervisor)
        add_comment(session, survey["id"], "Sí. Lo medí de nuevo.", surveyor, reply_to=question.id)
        correct(session, survey["id"], base, size, 45, supervisor)
        mended = deepcopy(survey)
        put(mended, size, 46)
        send(mended, base)
    return survey["id"]
