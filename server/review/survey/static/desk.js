// Typing a paper survey. The page works without this script.

const form = document.querySelector("form[data-step]");
const controls = [...(form?.elements ?? [])].filter((each) => each.name && each.type !== "hidden" && !each.matches("button"));
const blankRows = [...document.querySelectorAll("[data-blank]")];

// What was typed stays in this tab until the server has saved it: through Back, a dropped link or a new sign-in.
function keepTyped() {
  const saved = new URLSearchParams(location.search).get("saved");
  for (const key of Object.keys(sessionStorage).filter((key) => key.startsWith("typed "))) {
    if (JSON.parse(sessionStorage[key]).form === saved) sessionStorage.removeItem(key);
  }
  if (!form) return;
  const key = `typed ${form.dataset.step}`;
  const blanks = blankRows.map((row) => row.querySelector("[name=new]").value);
  const kept = JSON.parse(sessionStorage.getItem(key)) ?? { blanks, values: {} };
  const nameOf = (control) => (control.matches("[type=checkbox], [type=radio]") ? `${control.name}=${control.value}` : control.name);
  const propertyOf = (control) => (nameOf(control) === control.name ? "value" : "checked");
  const byName = new Map(controls.map((control) => [nameOf(control), control]));
  const values = {};
  const store = () => sessionStorage.setItem(key, JSON.stringify({ form: form.elements.once.value, blanks, values }));

  for (const [name, value] of Object.entries(kept.values)) {
    // A new row has another id on each visit to the page, unless it was saved after all.
    const at = kept.blanks.findIndex((id) => name.startsWith(`row-${id}.`));
    const wasSaved = at >= 0 && form.querySelector(`[name=remove][value$="${kept.blanks[at]}"]`);
    const control = byName.get(name) ?? (wasSaved ? null : byName.get(name.replace(kept.blanks[at], blanks[at])));
    if (!control) continue;
    values[nameOf(control)] = value;
    if (control[propertyOf(control)] !== value) {
      control[propertyOf(control)] = value;
      control.dispatchEvent(new Event("change", { bubbles: true }));
      form.querySelector("[data-restored]").hidden = false;
    }
  }
  if (Object.keys(values).length) store();
  else sessionStorage.removeItem(key);
  form.addEventListener("input", ({ target }) => {
    values[nameOf(target)] = target[propertyOf(target)];
    store();
  });
  form.querySelector("[data-discard]").addEventListener("click", () => sessionStorage.removeItem(key));
}

// One blank row at a time, so that the buttons are never far.
function showRows() {
  const isUsed = (row) => [...row.querySelectorAll("input:not([type=hidden]), select, textarea")].some((each) => (each.type === "checkbox" ? each.checked : each.value));
  const last = blankRows.findLastIndex(isUsed);
  blankRows.forEach((row, at) => (row.hidden = at > last + 1));
}

function onKey(event) {
  const isMenu = event.target.matches("select");
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey || isMenu)) {
    event.preventDefault();
    form.requestSubmit(form.querySelector(event.ctrlKey || event.metaKey ? "[data-onward]" : ".actions button"));
  } else if (isMenu && /^\d$/.test(event.key) && [...event.target.options].some((each) => each.value === event.key && !/^\d/.test(each.text))) {
    // The option reads “Zone 2”, so the browser would not find it by its digit.
    event.preventDefault();
    event.target.value = event.key;
    for (const kind of ["input", "change"]) event.target.dispatchEvent(new Event(kind, { bubbles: true }));
  }
}

keepTyped();
showRows();
form?.addEventListener("input", showRows);
form?.addEventListener("keydown", onKey);
