"""A facility with its blocks, and what they add up to in words. Its page and its report both say this."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from sqlmodel import Session

from server.exchange.priority_lists import Words, in_words
from server.exchange.visit_overview import visit_of
from server.presentation.basemap import MapPoint, draw_map
from server.presentation.blocks import Fact, Photo
from server.presentation.determination import determination_label
from server.presentation.facilities import facility_outcome_label
from server.presentation.photos import photo_block
from server.presentation.records import facts_of, item_names
from server.store.facilities.blocks import BlockStanding, block_standings
from server.store.facilities.priorities import Ranked, all_ranked
from server.store.facilities.records import further_values
from server.store.surveys import head_of
from server.store.tables import FacilityRecord, Survey
from survey_forms.engine.describing import display
from survey_forms.i18n import N_, _
from survey_forms.schema.site import SITE
from survey_forms.states import NOT_SURVEYED, OUTCOME_TONES
from survey_forms.types.drawings import Drawing
from survey_forms.types.results import Conclusion, Tone
from survey_forms.wording.conclusion import conclusion
from survey_forms.wording.indices import brief_list

RULE = N_(
    "A facility's outcome is that of its worst block. It is at best inconclusive until every block is assessed and "
    "somebody has confirmed that there are no others. These rules are Grieta's own reading."
)
_OF_THE_PLACE = ("demand", "zone", "aa", "av", "region", "z")
_FACTS = {
    "code": N_("Facility code"),
    "locality": N_("Locality"),
    "region": N_("Region"),
    "type": N_("Type"),
    "level": N_("Level of care"),
    "beds": N_("Beds"),
    "latitude": N_("Latitude"),
    "longitude": N_("Longitude"),
    "note": N_("Note"),
}


def block_name(block: BlockStanding) -> str:
    return block.name or _("Unnamed block")


@dataclass
class FacilityOverview:
    session: Session
    record: FacilityRecord

    @property
    def name(self) -> str:
        return self.record.name or _("Unnamed facility")

    @property
    def headline(self) -> str:
        return facility_outcome_label(self.record.outcome)

    @property
    def tone(self) -> Tone:
        return OUTCOME_TONES.get(self.record.outcome, "info")

    @cached_property
    def blocks(self) -> list[BlockStanding]:
        """In the order of the lists."""
        order = list(self.priorities)
        return sorted(block_standings(self.session, self.record.id), key=lambda block: order.index(block.id))

    @cached_property
    def priorities(self) -> dict[str, tuple[Ranked, Words]]:
        return {
            each.block.id: (each, in_words(self.session, each)) for each in all_ranked(self.session, self.record.id)
        }

    @property
    def why(self) -> str:
        """With what an engineer has concluded otherwise."""
        blocks = (ranked.block for ranked, _words in self.priorities.values())
        other = [each for each in blocks if each.determination not in (None, each.outcome)]
        said = (f"{each.name}: {determination_label(str(each.determination))}." for each in other)
        return " ".join([self._why_computed(), *said])

    def _why_computed(self) -> str:
        outcome = self.record.outcome
        deciding = brief_list([block for block in self.blocks if block.outcome == outcome], block_name)
        if outcome == NOT_SURVEYED:
            return _("None of its blocks has been assessed.")
        if outcome == "passes":
            return _("Every block passes, and its list of blocks is confirmed. That is not a certificate.")
        if not deciding:
            return _("The blocks assessed so far pass, but the facility is unfinished. Do not take it for a pass.")
        return _("That is the outcome of: {blocks}.", blocks=deciding)

    @property
    def missing(self) -> list[str]:
        if not self.blocks:
            return [_("Nobody has listed its blocks yet.")]
        groups = {
            N_("Not visited yet: {blocks}."): [each for each in self.blocks if not each.visits],
            N_("Begun, and not submitted: {blocks}."): [
                each for each in self.blocks if each.visits and not each.assessed
            ],
            N_("Assessed, and not approved: {blocks}."): [
                each
                for each in self.blocks
                if any(visit.result_id and visit.status != "approved" for visit in each.current)
            ],
        }
        lines = [_(text, blocks=", ".join(map(block_name, found))) for text, found in groups.items() if found]
        if not self.record.blocks_complete:
            lapsed = _("A block has appeared since the list of blocks was confirmed.")
            lines.append(
                lapsed if self.record.confirmed_blocks else _("Nobody has confirmed that it has no other blocks.")
            )
        return lines + self._differing_hazards()

    def _differing_hazards(self) -> list[str]:
        """The soil may change from one block to the next, but the code and the zone may not."""
        blocks_by_hazard = defaultdict(list)
        for block in self.blocks:
            for visit in (each for each in block.current if each.result_id):
                facts = facts_of(SITE, head_of(self.session, visit).document["site"], [])
                hazard = ", ".join(fact.value for fact in facts if fact.address and fact.address[0] in _OF_THE_PLACE)
                blocks_by_hazard[hazard].append(block_name(block))
        if len(blocks_by_hazard) < 2:
            return []
        listed = "; ".join(f"{', '.join(names)}: {hazard}" for hazard, names in blocks_by_hazard.items())
        return [_("Its blocks were assessed with different codes or zones. Check them. {blocks}.", blocks=listed)]

    def conclusion_of(self, visit: Survey) -> Conclusion:
        shown = visit_of(self.session, visit)
        words = conclusion(shown.figures, shown.survey, shown.outcome)
        if not visit.outcome:
            words["lines"] = [_("It has no result until it is submitted.")]
        return words

    def findings_of(self, block: BlockStanding) -> list[str]:
        """Of its worst visit, and of its latest, which alone knows how the cracks have grown."""
        latest = [visit for visit in block.visits if visit in block.current and visit.result_id][:1]
        visits = {visit.id: visit for visit in (*block.current[:1], *latest)}
        return list(dict.fromkeys(line for visit in visits.values() for line in self.conclusion_of(visit)["findings"]))

    def photos(self) -> list[tuple[Survey, Photo]]:
        """Of the current visits, the worst block first."""
        found = []
        for block in self.blocks:
            for visit in block.current:
                document = head_of(self.session, visit).document
                names = item_names(document) if document.get("photos") else {}
                for photo in document.get("photos") or []:
                    parts = (block_name(block), names.get(str(photo.get("subject"))), photo.get("caption"))
                    found.append((visit, photo_block(photo, " · ".join(str(part) for part in parts if part))))
        return found

    @property
    def facts(self) -> list[Fact]:
        values = {label: getattr(self.record, name) for name, label in _FACTS.items()}
        facts = [Fact(_(label), display(None, value)) for label, value in values.items() if value not in (None, "")]
        return facts + ([Fact(_("Closed"), _("Yes"), "warn")] if self.record.closed else [])

    @cached_property
    def further_facts(self) -> list[Fact]:
        return [Fact(*cell) for cell in further_values(self.session, self.record.id).items()]

    @cached_property
    def map(self) -> Drawing | None:
        latitude, longitude = self.record.latitude, self.record.longitude
        if latitude is None or longitude is None:
            return None
        return draw_map([MapPoint(latitude, longitude, self.record.outcome)], _("Where {name} is", name=self.name))
