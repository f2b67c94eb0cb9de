// Small comforts. Every page but the map works without scripts.

// The server keeps UTC; only the browser knows where its reader is.
// Swedish writes 2026-03-14 10:20, as every other date here is written.
const clock = new Intl.DateTimeFormat("sv", { dateStyle: "short", timeStyle: "short" });
for (const time of document.querySelectorAll("time[data-moment]")) {
  time.textContent = clock.format(new Date(time.dateTime));
}

// On a phone the sections and the tabs scroll sideways.
for (const current of document.querySelectorAll(".sections [aria-current], .tabs [aria-current]")) {
  current.parentNode.scrollLeft = current.offsetLeft - current.offsetWidth;
}

for (const button of document.querySelectorAll("[data-print]")) {
  button.addEventListener("click", () => window.print());
}

for (const box of document.querySelectorAll("[data-select-all]")) {
  box.addEventListener("change", () => {
    for (const other of document.getElementsByName(box.dataset.selectAll)) other.checked = box.checked;
  });
}

// Some fields apply only for certain values of another.
for (const part of document.querySelectorAll("[data-when]")) {
  const choice = part.closest("form").elements[part.dataset.when];
  const update = () => (part.hidden = !JSON.parse(part.dataset.is).map(String).includes(choice.value));
  choice.addEventListener("change", update);
  update();
}

for (const part of document.querySelectorAll("[data-unless]")) {
  const form = part.closest("form");
  const rules = Object.entries(JSON.parse(part.dataset.unless));
  const rulesOut = ([name, values]) => values.includes(form.elements[`${part.dataset.group}.${name}`]?.value);
  const update = () => (part.hidden = rules.some(rulesOut));
  form.addEventListener("change", update);
  update();
}

// A long job goes a step at a time, each step a form that leads to the next.
document.querySelector("form[data-continue]")?.requestSubmit();

// The list of files is fetched again while any is being made.
async function watchJobs() {
  const list = document.querySelector("[data-jobs]");
  while (list?.querySelector("progress")) {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    const answer = await fetch(list.dataset.jobs).catch(() => null);
    if (answer?.redirected) return;
    if (!answer?.ok) continue;
    const fresh = new DOMParser().parseFromString(await answer.text(), "text/html").body;
    const [bars, now] = [list, fresh].map((part) => [...part.querySelectorAll("[data-progress]")]);
    // Only the bars are replaced while nothing else has changed, so that a button keeps the focus.
    if (bars.length === now.length) bars.forEach((bar, at) => bar.replaceWith(now[at]));
    else return location.reload();
  }
}
watchJobs();

// The file that was just asked for is fetched as soon as it is ready, and once.
const asked = document.querySelector("a[data-asked]");
if (asked) {
  history.replaceState(null, "", location.pathname);
  asked.click();
}

// The list opens with every row when it is to be printed.
if (document.querySelector("[data-print-now]")) window.print();

// Paper cannot be unfolded.
window.addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open], .no-print)")];
  for (const details of folded) details.open = true;
  window.addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});

// A form for typing starts at its first empty row.
const typing = document.querySelector("form.typing");
(typing?.querySelector("[data-blank]") ?? typing)?.querySelector("input:not([type=hidden]), select")?.focus();

// These are not left unsaved by accident, as by saving another form of the page.
for (const form of document.querySelectorAll("form.typing, form.settings")) {
  let unsaved = Boolean(form.querySelector("[aria-invalid=true]"));
  form.addEventListener("input", () => (unsaved = true));
  form.addEventListener("submit", () => (unsaved = false));
  window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
}

document.querySelector("[aria-invalid=true]")?.focus();
