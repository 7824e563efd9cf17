// A choice is the ticked actions and the budget. It lives in the address, in a saved copy of the
// page and at the head of a printout.
const savedChoice = document.querySelector('meta[name="choice"]');

// A key is made of the action's name (FNV-1a), so that an address still means the same actions
// after the report is made anew with another ranking.
function leverKeys(levers) {
  const seen = new Map();
  return levers.map(({ name }) => {
    let hash = 0x811c9dc5;
    for (const letter of name) hash = Math.imul(hash ^ letter.codePointAt(0), 0x01000193);
    const key = (hash >>> 0).toString(36);
    const repeats = seen.get(key) ?? 0;
    seen.set(key, repeats + 1);
    if (repeats) return `${key}-${repeats}`;
    return key;
  });
}

function encodeChoice(keys, ticked, budget) {
  const fields = new URLSearchParams({ ticked: [...ticked].sort((a, b) => a - b).map((at) => keys[at]).join(".") });
  if (budget !== null) fields.set("budget", budget);
  return fields.toString();
}

// Null if the text holds no choice. `unknown` counts the actions that this page lacks.
function decodeChoice(keys, text) {
  const fields = new URLSearchParams(text);
  if (!fields.has("ticked")) return null;
  const places = new Map(keys.map((key, at) => [key, at]));
  const named = fields.get("ticked").split(".").filter(Boolean);
  const ticked = named.filter((key) => places.has(key)).map((key) => places.get(key));
  let budget = parseFloat(fields.get("budget"));
  if (!(budget >= 0 && Number.isFinite(budget))) budget = null;
  return { ticked, budget, unknown: named.length - ticked.length };
}

function writeAddress(text) {
  try {
    history.replaceState(null, "", `#${text}`);
  } catch {
    // A viewer that shows the page in a sandbox has no address to change.
  }
}

// A link within the page would put its target in the address, in the place of the choice.
function followLink(event) {
  const link = event.target.closest('a[href^="#"]');
  const target = link && byId(link.hash.slice(1));
  if (!target || !location.hash.startsWith("#ticked=")) return;
  event.preventDefault();
  if (!target.hasAttribute("tabindex")) target.tabIndex = -1;
  target.focus({ preventScroll: true });
  target.scrollIntoView();
}

// The copy holds the list as plain HTML too, for a mail preview that runs no scripts.
function saveCopy(text) {
  const copy = new DOMParser().parseFromString(UNTOUCHED_PAGE, "text/html");
  copy.querySelector('meta[name="choice"]').content = text;
  const list = copy.importNode(byId("choice"), true);
  list.classList.remove("print-only");
  copy.getElementById("choice").replaceWith(list);
  const file = new Blob([`<!doctype html>\n${copy.documentElement.outerHTML}`], { type: "text/html" });
  const link = html("a", { href: URL.createObjectURL(file), download: `${ownName()}-choice.html` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function ownName() {
  const file = location.pathname.split("/").at(-1);
  try {
    return decodeURIComponent(file).match(/^(.+?)(-choice)?\.html?$/i)[1];
  } catch {
    return "report";
  }
}

function choiceTitle(study, ticked) {
  if (!study.acts) return "The causes chosen for removal";
  if (sameSet(study.plan, ticked)) return "The actions of the plan";
  return "The chosen actions";
}

// Every ticked action in full, whatever the list to tick is showing.
function showChoice(study, ticked, baseline, summary, cautions) {
  const headers = [html("th", { scope: "col" }, study.acts ? "Action" : "Cause"), html("th", { scope: "col" }, "Where")];
  if (study.costed) headers.push(html("th", { scope: "col", class: "number" }, "Cost"));
  headers.push(html("th", { scope: "col", class: "number" }, "Change alone"));

  function line(at) {
    const { name, note, cost, drop } = study.levers[at];
    const cells = [html("td", { class: "prose" }, name, termMark(study, at)), html("td", { class: "prose" }, note)];
    if (study.costed) cells.push(html("td", { class: "number" }, cost === null ? "not given" : money(cost)));
    cells.push(html("td", { class: "number" }, relativeChange(drop, baseline)));
    return html("tr", {}, cells);
  }

  const body = html("tbody");
  for (const at of [...ticked].sort((a, b) => a - b)) body.append(line(at));
  const table = html("table", {}, html("thead", {}, html("tr", {}, headers)), body);
  const title = choiceTitle(study, ticked);
  const section = byId("choice");
  section.replaceChildren(html("h2", {}, title), html("p", { class: "lead" }, summary));
  section.append(...cautions.map((text) => html("p", { class: "caution" }, text)));
  if (ticked.size) section.append(html("div", { class: "scroll long", tabindex: 0, role: "group", "aria-label": title }, table));
  if (ticked.size && !sameSet(study.plan, ticked)) {
    section.append(html("p", { class: "muted" }, "This choice was ticked on the page. The advice below is the report's own, and does not follow it."));
  }
  section.hidden = !ticked.size && !cautions.length;
}
