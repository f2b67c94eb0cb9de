"""Seeded schedules of edits and faults on three tablets, and what must hold when each is over.

Every value written is a mark found nowhere else. A mark that a tablet reported as saved must end up in the
survey or in an open conflict, unless somebody who could see it replaced it, deleted it or chose against it.
"""

import json
import random
import re
from contextlib import nullcontext, suppress
from copy import deepcopy
from dataclasses import replace

from server.store.accounts import end_sign_ins, find_user, list_users
from server.store.actors import COMMAND_LINE
from server.store.devices import issue_pairing_code
from server.store.installation import new_epoch
from server.store.surveys import members, waiting_revisions
from server.workflow import teams
from server.workflow.revisions import decide_on_waiting
from server.workflow.transfer.check import is_intact
from survey_forms.engine.addresses import get
from survey_forms.engine.merging import same
from survey_forms.engine.settling import choices_for
from tests.released.old_tablet import OldTab
from tests.support.full_disk import full_disk
from tests.support.images import sha256
from tests.support.simulation import HOME, Disk, Request, Tab, World

FEWEST_STEPS, MAX_STEPS = 8, 28
PORTAL = {"status": 200, "date": None, "text": "<html>Welcome</html>", "image": None}
KINDS = (
    *("plain", "plain", "one writer", "two tabs", "full tablet", "restore", "rescue", "restore and rescue", "moving"),
    *("full server", "uploads", "uploads and two tabs", "uploads and full server and full tablet"),
)
LOST_BY_THE_OLD_APP = "work lost by an app of format 1 that opened a rescue file around a restore"
CREWS = ("one surveyor", "a team", "an old tablet")


def marks_in(value):
    return set(re.findall(r"<\d+>", json.dumps(value)))


class SparingWorld(World):
    """The server takes nine tenths of a schedule's time, so between two writes it is asked each question once."""

    def __init__(self, app, chance):
        super().__init__(app, chance)
        self.readings = {}
        # The bytes that the server's disk takes of each file, or None for any number.
        self.room = None

    def serve(self, request):
        if request.method != "GET":
            if request.method == "PUT":
                self.readings.clear()
            with full_disk(self.app.extensions["store"], self.room) if self.room is not None else nullcontext():
                return super().serve(request)
        question = (request.address, request.path, request.token)
        if question not in self.readings:
            self.readings[question] = super().serve(request)
        return self.readings[question]


class Schedule:
    def __init__(self, stage, seed):
        self.stage = stage
        self.chance = chance = random.Random(seed)
        self.world = SparingWorld(stage.app, chance)
        self.kind, self.crew = chance.choice(KINDS), chance.choice(CREWS)
        self.events = [f"schedules with {self.crew}"]
        self.disks = [Disk(disk.entries) for disk in stage.disks[self.crew]]
        self.old_disk = self.disks[1] if self.crew == "an old tablet" else None
        self.drafts, self.unsaved = {}, {}
        self.saved, self.replaced, self.photos = set(), set(), {}
        self.overwritten = set()
        self.answers, self.echoes = [], []
        self.backup = None
        self.marks = 0
        self.address = HOME
        for disk in self.disks + ([self.disks[0]] if "two tabs" in self.kind else []):
            self.open_tab(disk)

    def open_tab(self, disk):
        tab = (OldTab if disk is self.old_disk else Tab)(self.world, disk)
        opened = []

        async def open_survey():
            opened.append(await tab.workspace.open(self.stage.survey_id))

        tab.spawn(open_survey())
        while not opened:
            self.world.work(1)
        self.drafts[tab], self.unsaved[tab] = opened[0], set()

    def play(self):
        actions = {self.edit: 10, self.sync: 2, self.carry: 12, self.restart: 2 if self.old_disk else 1, self.choose: 2}
        special = {"restore": self.restore, "rescue": self.rescue, "two tabs": self.edit, "moving": self.move}
        special |= {"full tablet": self.fill_disk, "full server": self.fill_server, "uploads": self.drop_upload}
        for kind, action in special.items():
            if kind in self.kind:
                actions[action] = actions.get(action, 0) + 3
        if self.crew == "a team":
            actions[self.change_team] = 1
        steps = self.chance.randint(FEWEST_STEPS, MAX_STEPS)
        for action in self.chance.choices(list(actions), list(actions.values()), k=steps):
            favourites = [tab for tab in self.world.tabs if tab.disk is self.disks[0]]
            only_one = self.kind == "one writer" and action == self.edit
            action(self.chance.choice(favourites if only_one else self.world.tabs + favourites))
            self.world.work(self.chance.choice([0, 3, 10, None, None, None]))
            self.note_what_is_saved()
        self.converge()
        if self.chance.random() < 0.5 and any(self.drafts[tab].conflicts for tab in self.world.tabs):
            self.choose(None)
            self.choose(None)
            self.converge()
        self.check()

    def note_what_is_saved(self):
        for tab in self.world.tabs:
            if tab.workspace.status["saving"] == "saved":
                self.saved |= self.unsaved[tab]
                self.unsaved[tab] = set()

    def edit(self, tab, event=None):
        chance, draft = self.chance, self.drafts[tab]
        survey = draft.survey
        self.marks += 1
        mark = f"<{self.marks}>"
        lists = [["cracks"], ["storeys"], *(["storeys", storey["id"], "elements"] for storey in survey["storeys"])]
        place = chance.choice(lists)
        items = get(survey, place) or []
        event = event or chance.choice(["note", "note", "field", "field", "insert", "delete", "photo", "submit"])
        # An old tablet is never sent a quick survey.
        event = "scope" if event == "note" and self.marks % 4 == 0 and not self.old_disk else event
        before = marks_in(survey)
        if event == "note":
            draft.set(["notes"], mark)
        elif event == "scope":
            # Made quick, or completed, while others add and remove storeys.
            draft.set(["scope"], None if survey.get("scope") else "quick")
            draft.set(["storey_count"], len(survey["storeys"]) or None)
        elif event == "submit":
            tab.spawn(draft.submit())
        elif event == "photo":
            picture = self.stage.pictures[self.marks - 1]
            self.photos[mark] = sha256(picture)
            tab.spawn(tab.workspace.store_photo(sha256(picture), picture, picture))
            draft.insert(["photos"], {"id": mark, "sha256": sha256(picture)})
        elif event == "insert" or not items:
            draft.insert(place, {"id": f"item{self.marks}", "note": mark}, chance.randint(0, len(items)))
        elif event == "field":
            draft.set([*place, chance.choice(items)["id"], chance.choice(["note", "label"])], mark)
        else:
            draft.remove([*place, chance.choice(items)["id"]])
        self.events.append(event)
        self.unsaved[tab] |= marks_in(survey) - before
        self.replaced |= before - marks_in(survey)

    def choose(self, _tab):
        asked = [tab for tab in self.world.tabs if self.drafts[tab].conflicts]
        if asked:
            tab = self.chance.choice(asked)
            draft = self.drafts[tab]
            conflict = self.chance.choice(draft.conflicts)
            seen = marks_in([draft.survey, conflict["values"]])
            choices = 2 if isinstance(tab, OldTab) else choices_for(conflict)
            tab.spawn(draft.settle(conflict["id"], self.chance.randrange(choices)))
            self.replaced |= seen - marks_in(draft.survey)
            self.events.append("settled conflict")

    def sync(self, tab):
        workspace = tab.workspace
        # A tablet that has no server id cannot tell its restored server from another one.
        cannot_tell = workspace.status.get("other_server") and "restore" in self.kind
        if workspace.status["needs_sign_in"] or cannot_tell:
            tab.spawn(self.sign_in(tab))
        else:
            workspace.sync_now()

    async def sign_in(self, tab):
        with self.stage.store.write() as session:
            code = issue_pairing_code(session, find_user(session, tab.workspace.user["username"]).id, COMMAND_LINE)
        with suppress(tab.error_class):
            question = await tab.workspace.sign_in_with_code(code)
            if question:
                assert question.may_be_restored
                await question.finish(replaces=True)
            self.events.append("signed in again")

    def carry(self, tab):
        """Move one request or answer, picked at random, which is what reorders them."""
        chance, world = self.chance, self.world
        if self.echoes and chance.random() < 0.2:
            world.serve(self.echoes.pop(chance.randrange(len(self.echoes))))
            self.events.append("late or repeated request")
        elif self.answers and chance.random() < 0.5:
            request, answer = self.answers.pop(chance.randrange(len(self.answers)))
            request.answer.set_result(answer)
        elif world.requests:
            request = world.requests.pop(chance.randrange(len(world.requests)))
            faults = ["dropped request", "dropped answer", "delayed answer", "captive portal"]
            writes = request.method in ("PUT", "PATCH")
            fate = chance.choice(["delivered"] * 5 + faults) if writes or chance.random() < 0.3 else ""
            answer = None if fate in ("dropped request", "captive portal") else world.serve(request)
            if fate == "delayed answer":
                self.answers.append((request, answer))
            else:
                request.answer.set_result({"dropped answer": None, "captive portal": PORTAL}.get(fate, answer))
            if writes and chance.random() < 0.3:
                self.echoes.append(request)
            self.events.append(fate or "delivered")
        else:
            self.sync(tab)

    def restart(self, tab):
        tab.kill()
        if tab.disk is self.old_disk and self.chance.random() < 0.7:
            self.old_disk = None
            self.events.append("update")
        self.open_tab(tab.disk)
        self.events.append("restart")

    def fill_disk(self, tab):
        tab.disk.full = not tab.disk.full
        self.events.append("full tablet" if tab.disk.full else "room again")

    def fill_server(self, tab):
        """Or makes room again. A tablet then meets it with a whole round."""
        world = self.world
        world.room = self.chance.choice([0, 5_000, 20_000]) if world.room is None else None
        self.events.append("room on the server again" if world.room is None else "full server")
        self.sync(tab)
        world.settle()

    def drop_upload(self, tab):
        """Adds a photo, and lets requests through until the link drops in the middle of some piece."""
        chance, world = self.chance, self.world
        self.edit(tab, "photo")
        self.sync(tab)
        world.work()
        while world.requests:
            request = world.requests.pop(0)
            if request.method != "PATCH" or chance.random() < 0.6:
                request.answer.set_result(world.serve(request))
                world.work()
                continue
            fate = chance.choice(["piece cut short", "piece cut short", "piece damaged", "uploads expired"])
            arrived = request.body[: chance.randrange(len(request.body))]
            world.serve(replace(request, body=arrived + b"damage" if fate == "piece damaged" else arrived))
            if fate == "uploads expired":
                self.stage.remove_files("uploads")
            request.answer.set_result(None)
            self.events += ["dropped upload", fate]
            return

    def hang_up(self):
        for request, _answer in self.answers:
            request.answer.set_result(None)
        self.answers = []
        self.world.settle()

    def change_team(self, _tab):
        """A supervisor takes the last tablet's user off the survey, or brings them back."""
        with self.stage.store.write() as session:
            user = find_user(session, self.stage.TEAM[-1])
            if self.is_taken_off():
                teams.add_member(session, self.stage.survey_id, user, COMMAND_LINE)
            else:
                teams.remove_member(session, self.stage.survey_id, user.id, COMMAND_LINE)
                self.events.append("taken off the team")
        self.world.readings.clear()

    def is_taken_off(self):
        with self.stage.store.read() as session:
            return any(row.state == "removed" for row, _user in members(session, self.stage.survey_id))

    def move(self, tab):
        """The laptop gets another address, which a tablet may be shown. Another server may take the one it left."""
        world = self.world
        if self.address != HOME and self.chance.random() < 0.5:
            self.scan(tab)
            return
        self.hang_up()
        # The first release's app sends its token to whoever answers.
        world.servers = {self.address: self.stage.stranger} if self.chance.random() < 0.5 and not self.old_disk else {}
        self.address, self.echoes = f"https://192.168.2.{len(self.events)}:8000", []
        world.servers[self.address] = self.stage.app
        world.readings.clear()
        self.events.append("new address" if len(world.servers) == 1 else "new address, and a stranger at the old one")

    def scan(self, tab):
        async def follow():
            with suppress(tab.error_class):
                await tab.workspace.move_to(self.address)

        if not isinstance(tab, OldTab):
            tab.spawn(follow())

    def restore(self, _tab):
        self.hang_up()
        if self.backup is None and self.chance.random() < 0.5:
            self.backup = self.stage.back_up()
            return
        self.stage.go_back_to(self.backup or self.stage.beginning)
        self.stage.remove_files("uploads")
        with self.stage.store.write() as session:
            new_epoch(session)
            for user in list_users(session):
                end_sign_ins(session, user)
        self.world.readings.clear()
        self.events.append("restore")

    def rescue(self, tab):
        giver, taker = tab.user_store, self.chance.choice(self.world.tabs)

        async def hand_over():
            try:
                manifest, hashes = await tab.rescue.gather(giver, "")
            except tab.error_class:
                return
            try:
                taker.rescue.check(manifest)
            except taker.error_class:
                # It refuses a newer format whole, and the giver keeps its work.
                formats = {each["survey"]["format"] for entry in manifest["surveys"] for each in entry["revisions"]}
                if isinstance(taker, OldTab) and formats != {1}:
                    return
                raise
            pictures = {name: await giver.photo(name, "full") for name in hashes}
            taker.spawn(take(deepcopy(manifest), pictures))

        async def take(manifest, pictures):
            for name, picture in pictures.items():
                await taker.workspace.store_photo(name, picture)
            before = marks_in(self.drafts[taker].survey)
            await taker.rescue.take_surveys(taker.user_store, manifest)
            if isinstance(taker, OldTab) and "restore" in self.kind:
                self.overwritten |= before - marks_in(self.drafts[taker].survey)
            self.events.append("rescue")

        tab.spawn(hand_over())
        self.world.work()

    def converge(self):
        world = self.world
        world.room = None
        for disk in self.disks:
            disk.full = False
        for request, answer in self.answers:
            request.answer.set_result(answer)
        for tab in world.tabs:
            tab.spawn(tab.workspace.flush())
        world.settle()
        for request in self.echoes:
            world.serve(request)
        self.answers, self.echoes = [], []
        if self.address != HOME:
            if self.old_disk:
                # An app from before servers could move finds its own only where it was installed.
                world.servers[HOME] = self.stage.app
                world.readings.clear()
            for tab in world.tabs:
                self.scan(tab)
            world.settle()
        # Those with work to send go first, and the end comes when every tab has had a round with nothing to say.
        waiting = sorted(world.tabs, key=lambda tab: not self.drafts[tab].unsent)
        for _round in range(30):
            tab, start = waiting.pop(0), len(world.served)
            self.sync(tab)
            world.settle()
            if any(method == "PUT" for method, _path, _status in world.served[start:]):
                waiting += [other for other in world.tabs if other not in waiting and other is not tab]
            if tab.workspace.status["unsent_surveys"] or tab.workspace.status["error"]:
                waiting.append(tab)
            if not waiting and not self.accept_waiting_work():
                return
            waiting = waiting or list(world.tabs)
        raise AssertionError("the tablets never fell quiet")

    def accept_waiting_work(self):
        """What somebody who was taken off has handed in. Returns whether there was any."""
        with self.stage.store.write() as session:
            latest = {each.author_id: each.id for each in waiting_revisions(session, self.stage.survey_id)}
            for revision_id in latest.values():
                decide_on_waiting(session, self.stage.survey_id, revision_id, True, COMMAND_LINE)
        self.world.readings.clear()
        return bool(latest)

    def check(self):
        self.note_what_is_saved()
        path = f"/api/v1/surveys/{self.stage.survey_id}"
        request = Request("GET", path, self.stage.new_token(self.stage.TEAM[0]), None, None, 0, self.address)
        head = json.loads(self.world.serve(request)["text"])
        conflicts = list(head["conflicts"])
        for tab in self.world.tabs:
            draft, status = self.drafts[tab], tab.workspace.status
            assert (status["saving"], status["unsent_surveys"], status["unsent_photos"]) == ("saved", 0, 0)
            if tab.disk is self.disks[-1] and self.is_taken_off():
                continue
            assert same(draft.survey, head["survey"]), "a tablet differs from the server"
            assert (draft.state, draft.result) == (head["status"], head["result"])
            assert {each["id"] for each in head["conflicts"]} <= {each["id"] for each in draft.conflicts}
            if isinstance(tab, OldTab):
                conflicts += draft.conflicts  # It keeps to itself those that it meets alone.
        kept = marks_in([head["survey"], conflicts])
        lost = self.saved - self.replaced - kept
        assert not lost - self.overwritten, f"lost: {lost}"
        if lost:
            # No server can prevent it: the app of format 1 lets a rescue file replace what it believes to be sent.
            self.events.append(LOST_BY_THE_OLD_APP)
        assert not {self.photos[mark] for mark in self.saved if mark in self.photos} & set(head["missing_photos"])
        for photo in head["survey"].get("photos") or []:
            if photo.get("sha256") and photo["sha256"] not in head["missing_photos"]:
                assert is_intact(self.stage.store.photos.path(photo["sha256"])), "a photo is not whole"
        if self.kind == "one writer":
            assert not conflicts, "a tablet conflicts with itself"
            assert "restart" in self.events or not self.replaced & kept, "an edit was undone"
        self.events += ["refused by a full server" for *_, status in self.world.served if status == 507]
        if conflicts:
            self.events.append("ended with an open conflict")
        if self.backup:
            self.backup.close()
