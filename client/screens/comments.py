"""The supervisor's comments, each leading to its field, and replies to them."""

from __future__ import annotations

from client.navigation.routes import route_to
from client.platform.clock import moment_text
from client.platform.dom import actions, button, card, el, fill, hint, link, run, tag
from survey_forms.engine.describing import describe
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.sync import CommentView


def show(view: View) -> None:
    view.title(_("Comments"), view.link())
    holder = el("div")
    threads: dict[str, _Thread] = {}

    def update(_addresses: object = None) -> None:
        """Threads are kept and not drawn anew, for the sake of a reply that is half typed."""
        openers = [comment for comment in view.draft.comments if not comment.get("reply_to")]
        for comment in sorted(openers, key=lambda comment: bool(comment.get("resolved"))):
            if comment["id"] not in threads:
                threads[comment["id"]] = _Thread(view, comment)
                holder.append(threads[comment["id"]].node)
            threads[comment["id"]].show_messages()

    update()
    view.on_change(update)
    view.add(holder, actions(link(_("Check and submit"), view.link("submit"), "button primary")))


class _Thread:
    def __init__(self, view: View, comment: CommentView) -> None:
        self._view = view
        self._id, self._user_store = comment["id"], view.workspace.user_store
        self._messages = el("div")
        self._reply = el("textarea", aria_label=_("Your reply"), placeholder=_("Your reply"))
        # Everything else in the app saves itself, so a reply is kept as it is typed, and sent on leaving the screen.
        self._reply.value = self._user_store.note("reply/" + self._id, "")
        self._reply.bind("input", lambda _event: self._keep(self._reply.value))
        view.on_leave(self._send)
        address = comment.get("address")
        self.node = card(
            describe(view.survey, address or []),
            tag(_("Resolved"), "good") if comment.get("resolved") else None,
            self._messages,
            self._reply,
            actions(
                link(_("Go to it"), route_to(view.draft.id, address), "button primary") if address else None,
                button(_("Reply"), self._send),
            ),
        )

    def show_messages(self) -> None:
        thread = [one for one in self._view.draft.comments if self._id in (one["id"], one.get("reply_to"))]
        fill(self._messages, *[_message(comment) for comment in thread])

    def _send(self) -> None:
        text = self._reply.value.strip()
        if text:
            self._reply.value = ""
            run(self._hand_in(text))

    async def _hand_in(self, text: str) -> None:
        self._keep("")
        await self._view.draft.reply(self._id, text)

    def _keep(self, text: str) -> None:
        self._user_store.save_note("reply/" + self._id, text, self._view.draft.id)


def _message(comment: CommentView) -> Node:
    when = moment_text(comment["at"]) if comment["at"] else _("Unsent")
    return el("blockquote", "", el("p", "", comment["text"]), hint(f"{comment['by']} · {when}"))
