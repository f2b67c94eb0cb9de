"""The time from a tap or a key to the paint that answers it."""

from collections import defaultdict

from playwright.sync_api import Page

# From the event's own time stamp, so that work still running from the last action counts. A tap that leads to
# another screen ends with that screen's first paint. An urgent task posted from a frame is the first after it.
_START_STOPWATCH = """([kind, leaves]) => {
    const screen = document.querySelector("main");
    const paint = () => scheduler.postTask(() => null, {priority: "user-blocking"});
    const paintedWhen = async (holds) => {
        do await new Promise(requestAnimationFrame); while (!holds());
        await paint();
    };
    const isBusy = () => document.querySelector("main[aria-busy]");
    window.stopwatch = new Promise((stop) => addEventListener(kind, async (event) => {
        await paintedWhen(() => !(leaves && screen.isConnected));
        const first = performance.now() - event.timeStamp;
        if (!leaves && !isBusy()) return stop([first, first]);
        await paintedWhen(() => !isBusy());
        stop([first, performance.now() - event.timeStamp]);
    }, {once: true, capture: true}));
    const silence = new Promise((_stop, fail) => setTimeout(fail, 30000, new Error(`Nothing came of a ${kind}.`)));
    silence.catch(() => null);
    window.stopwatch = Promise.race([window.stopwatch, silence]);
}"""
_BETWEEN_KEYS_MS = 200
_BETWEEN_TAPS_MS = 600


class Hand:
    """Works at a brisk person's pace. `times` holds milliseconds by kind of action."""

    def __init__(self, page: Page) -> None:
        self.page = page
        page.set_default_timeout(30_000)
        self.times: dict[str, list[float]] = defaultdict(list)
        self.whole_times: list[float] = []

    def type(self, field: str, text: str) -> None:
        self.page.locator(f'[data-field="{field}"] input[type=text]').select_text()
        for key in text:
            self.page.evaluate(_START_STOPWATCH, ["keydown", False])
            self.page.keyboard.press(key)
            self._finish("keys", _BETWEEN_KEYS_MS)

    def tap(self, selector: str, kind: str = "new screens") -> None:
        target = self.page.locator(selector).first
        target.scroll_into_view_if_needed()
        self.page.evaluate(_START_STOPWATCH, ["pointerup", kind == "new screens"])
        target.click()
        self._finish(kind, _BETWEEN_TAPS_MS)

    def tap_drawing(self, across: float, down: float, kind: str) -> None:
        """At these shares of the viewport's width and height."""
        surface = self.page.locator(".viewport")
        box = surface.bounding_box()
        assert box
        self.page.evaluate(_START_STOPWATCH, ["pointerup", False])
        surface.click(position={"x": across * box["width"], "y": down * box["height"]})
        self._finish(kind, _BETWEEN_TAPS_MS)

    def choose(self, field: str, value: str) -> None:
        self.tap(f'[data-field="{field}"] label:has(input[value="{value}"])', "choices")

    def _finish(self, kind: str, pause_ms: int) -> None:
        first, whole = self.page.evaluate("window.stopwatch")
        self.times[kind].append(first)
        self.whole_times.append(whole)
        self.page.wait_for_timeout(pause_ms)


def work_a_round(hand: Hand, number: int) -> None:
    """From a survey's front page and back: two walls, a crack and a look at the photos."""
    hand.tap('a[href$="/storeys"]')
    hand.tap('a[href$="/storey/s1"]')
    for wall in (2 * number + 1, 2 * number + 2):
        hand.tap(f'a[href$="/element/s1/s1e{wall}"]')
        for direction in "yx":
            hand.choose("direction", direction)
        hand.type("length_m", f"4,{number}5")
        hand.type("thickness_cm", "20")
        hand.type("label", f"Muro {wall}")
        hand.tap("a.back")
    for selector in ("a.back", "a.back", 'a[href$="/cracks"]', 'a[href$="/crack/k1"]'):
        hand.tap(selector)
    hand.type("width_mm", f"0,{number}5")
    for selector in ("a.back", "a.back", 'a[href$="/photos"]', "a.back"):
        hand.tap(selector)


def work_the_tools(hand: Hand, number: int) -> None:
    """From a survey's front page and back: a column changed on the plan, a wall drawn, and a photo measured."""
    hand.tap('a[href$="/storeys"]')
    hand.tap('a[href$="/storey/s2"]')
    hand.tap('a[href$="/drawing/s2"]')
    for across in (0.3, 0.5, 0.7):
        hand.tap_drawing(across, 0.5, "plan")
    hand.type("size_x_cm", "45")
    hand.tap('.tool-modes button:text-is("Muro")', "plan")
    hand.choose("kind", "infill_wall")
    hand.type("thickness_cm", "15")
    for across in (0.3, 0.5):
        hand.tap_drawing(across, 0.3 + number / 10, "plan")
    hand.tap("header .undo", "plan")
    for selector in ("a.back", "a.back", "a.back", 'a[href$="/photos"]', ".thumbs a", 'a[href$="/measure"]'):
        hand.tap(selector)
    for across in (0.3, 0.7):
        hand.tap_drawing(across, 0.5, "photo tool")
        hand.tap(".nudges button", "photo tool")
        hand.tap(".tool-panel .primary", "photo tool")
    while not hand.page.locator(".standing").count():
        hand.tap("a.back")


def work_a_long_form(hand: Hand) -> None:
    """From a survey's front page, through ten pages of `long_form`."""
    hand.tap('a[href*="/form/"]')
    for group in range(10):
        hand.type(f"q_n{10 * group}", "12,5")
        hand.choose(f"q_n{10 * group + 1}", "yes")
        hand.type(f"q_n{10 * group + 2}", "Sala")
        while not hand.page.locator(f'[data-field="q_n{10 * group + 10}"]').count():
            hand.tap("main button.primary")
