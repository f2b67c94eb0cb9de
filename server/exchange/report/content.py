"""What a report says, whichever format it is written in."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from server.presentation.blocks import Fact, Section
from server.store.tables import Letterhead, now
from survey_forms.i18n import N_, _


@dataclass(frozen=True)
class Report:
    """`footer` repeats on every page what ties a loose sheet to its source. `kind` is untranslated."""

    title: str
    subtitle: str
    footer: str
    record: Sequence[Fact]
    sections: Sequence[Section]
    kind: str = N_("Seismic screening report")
    letterhead: Letterhead | None = None

    @property
    def institution(self) -> str:
        return self.letterhead.institution if self.letterhead else ""

    @property
    def logo(self) -> bytes | None:
        return self.letterhead.logo if self.letterhead else None

    @property
    def signature_lines(self) -> list[tuple[str, str]]:
        """Each line's label, and what is already written on it."""
        signer = self.letterhead or Letterhead()
        return [
            (_("Name of the responsible engineer"), signer.signer_name),
            (_("Professional registration"), signer.signer_registration),
            (_("Signature"), ""),
            (_("Place and date"), ""),
        ]


def moment_text(at: datetime) -> str:
    """In the server's time zone."""
    return at.astimezone().strftime("%Y-%m-%d %H:%M")


def made_on() -> Fact:
    return Fact(_("Report made on"), f"{moment_text(now())} ({now().astimezone():%Z})")
