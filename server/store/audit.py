"""The log of who did what. Entries are added in the transaction of the act itself, and never changed."""

from typing import TYPE_CHECKING

from sqlmodel import Session, col, insert, select

from server.store.actors import Actor
from server.store.tables import AuditEntry
from survey_forms.i18n import N_

if TYPE_CHECKING:
    from server.store.database import Store

ACTION_LABELS = {
    "signed_in": N_("Signed in"),
    "sign_in_failed": N_("Failed to sign in"),
    "signed_out": N_("Signed out"),
    "account_created": N_("Created an account"),
    "account_disabled": N_("Disabled an account"),
    "account_enabled": N_("Enabled an account"),
    "role_changed": N_("Changed a role"),
    "password_changed": N_("Changed their password"),
    "password_reset": N_("Reset a password"),
    "pairing_code_issued": N_("Issued a tablet sign-in code"),
    "tablet_signed_in": N_("Signed in on a tablet"),
    "tablet_signed_out": N_("Signed out on a tablet"),
    "tablet_revoked": N_("Revoked a tablet"),
    "approved": N_("Approved a survey"),
    "returned": N_("Returned a survey"),
    "reopened": N_("Reopened an approved survey"),
    "approval_restored": N_("Brought a survey back to what was approved"),
    "commented": N_("Wrote a comment"),
    "corrected": N_("Corrected a survey"),
    "comment_resolved": N_("Marked a comment as resolved"),
    "comment_reopened": N_("Reopened a comment"),
    "archived": N_("Archived a survey"),
    "unarchived": N_("Took a survey out of the archive"),
    "given": N_("Gave a survey to a surveyor"),
    "team_joined": N_("Added a surveyor to a survey"),
    "team_joined_by_file": N_("Joined a survey through a colleague's rescue file"),
    "team_left": N_("Took a surveyor off a survey"),
    "work_accepted": N_("Accepted the work of somebody taken off a team"),
    "work_declined": N_("Declined the work of somebody taken off a team"),
    "photo_erased": N_("Erased a photo for good"),
    "carried": N_("Sent a colleague's work from a rescue file"),
    "tablet_named": N_("Named a tablet"),
    "assigned": N_("Assigned facilities"),
    "assignments_removed": N_("Removed facilities from the list"),
    "facilities_imported": N_("Imported a facility list"),
    "facility_added": N_("Added a facility"),
    "facility_changed": N_("Changed a facility"),
    "block_added": N_("Added a block"),
    "block_removed": N_("Removed a block"),
    "blocks_confirmed": N_("Confirmed that a list of blocks is complete"),
    "blocks_unconfirmed": N_("Withdrew the confirmation of a list of blocks"),
    "facilities_merged": N_("Merged two facilities"),
    "facility_split": N_("Split a facility"),
    "blocks_merged": N_("Merged two blocks"),
    "block_split": N_("Moved a visit to a block of its own"),
    "regrouping_undone": N_("Undid a merge or a split"),
    "twins_dismissed": N_("Kept two facilities apart"),
    "cleared": N_("Said why a survey is no longer urgent"),
    "urgency_cleared": N_("Took a survey off the urgent list"),
    "urgent_again": N_("Brought a survey back to the urgent list"),
    "alternative_made": N_("Began an alternative"),
    "alternative_removed": N_("Removed an alternative"),
    "determined": N_("Recorded a determination"),
    "determination_withdrawn": N_("Withdrew a determination"),
    "use_entered": N_("Said what a block is for"),
    "stage_changed": N_("Said what was done about a block"),
    "priority_settings_changed": N_("Changed the order of the lists"),
    "account_described": N_("Changed an account's name or regions"),
    "upgrade_seen": N_("Reviewed what an upgrade changed"),
    "form_published": N_("Published a form"),
    "form_withdrawn": N_("Withdrew a form"),
    "letterhead_changed": N_("Changed the reports' letterhead"),
    "country_changed": N_("Changed the country"),
    "default_demand_changed": N_("Changed the default demand"),
    "method_settings_changed": N_("Changed the method settings"),
    "tiles_changed": N_("Changed the map's tile source"),
    "reassessed": N_("Reassessed surveys"),
    "imported": N_("Imported surveys"),
    "table_taken": N_("Took in a table"),
    "table_undone": N_("Undid an import or a removal"),
    "typed": N_("Typed a paper survey"),
    "exported": N_("Exported surveys"),
    "facilities_exported": N_("Exported facilities"),
    "reported": N_("Made a report"),
    "backed_up": N_("Made a backup"),
    "restored": N_("Restored a backup"),
}


def has_signed_in_from(session: Session, by: Actor, address: str | None) -> bool:
    """To the pages."""
    theirs = select(AuditEntry.id).where(AuditEntry.action == "signed_in", AuditEntry.username == by.username)
    return session.exec(theirs.where(col(AuditEntry.detail)["ip"].as_string() == address)).first() is not None


def record(session: Session, action: str, by: Actor, survey_id: str | None = None, **detail: object) -> None:
    session.add(_entry(action, by, survey_id, detail))


def record_reading(store: "Store", action: str, by: Actor, survey_id: str | None = None, **detail: object) -> None:
    """For an act that changes nothing, such as an export. It works with a busy database or a full disk."""
    store.write_when_free(insert(AuditEntry).values(_entry(action, by, survey_id, detail).model_dump(exclude={"id"})))


def _entry(action: str, by: Actor, survey_id: str | None, detail: dict[str, object]) -> AuditEntry:
    if action not in ACTION_LABELS:
        raise ValueError(f"Unknown audit action: {action}")
    return AuditEntry(username=by.username, action=action, survey_id=survey_id, detail=detail)
