// The list to tick, and everything that follows a tick.
const LEVERS_SHOWN = 60;
const MORE_LEVERS = 200;

const sameSet = (list, set) => list.length === set.size && list.every((one) => set.has(one));

function relativeChange(drop, baseline) {
  const size = percent(Math.abs(drop) / (baseline.top || 1));
  if (drop < 0) return `+${size} worse`;
  return `−${size}`;
}

// The terms of the plan: an action that it must take, or must not.
function termMark(study, at) {
  if (study.forced.includes(at)) return [" ", html("em", { class: "mark" }, "forced")];
  if (study.excluded.includes(at)) return [" ", html("em", { class: "mark excluded" }, "excluded")];
  return [];
}

function brokenTerms(study, ticked, cost, budget) {
  const named = (places) => places.map((at) => shorten(study.levers[at].name, 60)).join("; ");
  const found = [];
  for (const group of study.exclusive) {
    const together = group.filter((at) => ticked.has(at));
    if (together.length > 1) found.push(`These exclude each other: ${named(together)}.`);
  }
  const excluded = study.excluded.filter((at) => ticked.has(at));
  if (excluded.length) found.push(`Ticked, though excluded from the plan: ${named(excluded)}.`);
  const missing = study.forced.filter((at) => !ticked.has(at));
  if (missing.length && ticked.size) found.push(`Not ticked, though forced into the plan: ${named(missing)}.`);
  if (budget !== null && !affordable(cost, budget)) found.push(`This is ${money(cost - budget)} over the budget of ${money(budget)}.`);
  return found;
}

// The critical rows that neither a ticked nor a done action touches.
function criticalLeft({ rows }, state) {
  if (!rows.critical.includes(1)) return "";
  const left = rows.id.filter((_, row) => rows.untreated[row] && !(state.left.get(row)?.residual < 1));
  if (!left.length) return "No critical row is left untouched.";
  const more = left.length > 12 ? ` and ${(left.length - 12).toLocaleString("en-US")} more` : "";
  return `Critical rows left: ${left.slice(0, 12).map((id) => shorten(id, 24)).join(", ")}${more}.`;
}

function explore(study) {
  const baseline = evaluate(study, []);
  const levers = study.levers;
  const keys = leverKeys(levers);
  let ticked = new Set();
  let budget = null;
  let unknown = 0;
  let limit = LEVERS_SHOWN;
  const showNetwork = network(study, baseline);
  const showBudget = study.curve.length ? budgetControls(study, tick, remember) : null;
  const search = byId("lever-search");

  function item(at) {
    const { name, cost, drop, note } = levers[at];
    const change = (event) => {
      if (event.target.checked) ticked.add(at);
      else ticked.delete(at);
      update();
      remember();
    };
    const details = [note];
    if (levers[at].rows.some((row) => study.rows.critical[row])) details.push("critical");
    if (study.costed) details.push(cost === null ? "no cost given" : `costs ${money(cost)}`);
    return html("li", {}, html("label", { title: shorten(name, 400) },
      html("input", { type: "checkbox", value: at, checked: ticked.has(at), change }),
      html("span", {}, shorten(name, 110), termMark(study, at), html("small", {}, details.filter(Boolean).join(" · "))),
      html("b", { class: "number" }, relativeChange(drop, baseline))));
  }

  function list() {
    const words = folded(search?.value ?? "").split(/\s+/).filter(Boolean);
    const matches = (at) => words.every((word) => folded(`${levers[at].name} ${levers[at].note}`).includes(word));
    const found = [...levers.keys()].filter(matches);
    const shown = found.filter((at, place) => place < limit || ticked.has(at));
    const more = () => {
      limit += MORE_LEVERS;
      list();
      byId("levers").querySelectorAll("input")[limit - MORE_LEVERS].focus();
    };
    byId("levers").replaceChildren(...shown.map(item));
    const rest = found.length - shown.length;
    if (rest) byId("levers").append(html("li", {}, html("button", { class: "plain", click: more }, `${rest.toLocaleString("en-US")} more`)));
  }

  function tick(chosen, amount) {
    ticked = new Set(chosen);
    budget = amount;
    list();
    update();
  }

  function remember() {
    writeAddress(encodeChoice(keys, ticked, budget));
  }

  function update() {
    const chosen = [...ticked].map((at) => levers[at]);
    const state = evaluate(study, chosen);
    const cost = sum(chosen.map((lever) => lever.cost ?? 0));
    const uncosted = chosen.filter((lever) => lever.cost === null).length;
    const [before, after] = contrasted(baseline.top, state.top, study.kind);
    const change = 1 - state.top / baseline.top || 0;
    byId("top-now").textContent = before;
    byId("top-after").textContent = after;
    byId("top-after").dataset.probability = state.top;
    byId("change").textContent = "none";
    if (change) byId("change").textContent = `${change > 0 ? "−" : "+"}${percent(Math.abs(change))}`;

    let summary = counted(chosen.length, study.acts ? "action" : "cause");
    byId("cost").textContent = chosen.length.toLocaleString("en-US");
    if (study.costed) {
      byId("cost").textContent = money(cost);
      summary += ` for ${money(cost)}`;
    }
    if (study.costed && uncosted) {
      byId("cost").append(html("small", {}, ` and ${uncosted} with no cost given`));
      summary += `, of which ${uncosted} with no cost given`;
    }
    summary += `. ${study.subject} goes from ${before} to ${after}.`;

    const left = criticalLeft(study, state);
    byId("critical-left").textContent = left;
    if (left && chosen.length) summary += ` ${left}`;

    const cautions = brokenTerms(study, ticked, cost, budget);
    if (unknown) cautions.unshift(`The choice in the address named ${counted(unknown, "item")} that this page does not have.`);
    byId("clash").hidden = !cautions.length;
    byId("clash").textContent = cautions.join(" ");

    // The list at the head of the page grows, and must not move what is under the pointer.
    const place = byId("explore").getBoundingClientRect().top;
    showChoice(study, ticked, baseline, summary, cautions);
    if (scrollY) scrollBy(0, byId("explore").getBoundingClientRect().top - place);
    showNetwork(state);
    showBudget?.(ticked, cost, state.top, budget);
  }

  function open() {
    const choice = decodeChoice(keys, location.hash.slice(1)) ?? decodeChoice(keys, savedChoice.content);
    unknown = choice?.unknown ?? 0;
    byId("choice").classList.toggle("print-only", !choice);
    if (choice) tick(choice.ticked, choice.budget);
    else tick(study.plan, study.budget);
  }

  function reset(chosen, amount) {
    unknown = 0;
    tick(chosen, amount);
    remember();
  }

  search?.addEventListener("input", () => { limit = LEVERS_SHOWN; list(); });
  byId("clear").addEventListener("click", () => reset([], budget));
  byId("tick-plan")?.addEventListener("click", () => reset(study.plan, study.budget));
  byId("save-choice").addEventListener("click", () => saveCopy(encodeChoice(keys, ticked, budget)));
  document.addEventListener("click", followLink);
  addEventListener("hashchange", () => location.hash.startsWith("#ticked=") && open());
  byId("explore").hidden = false;
  open();
}

explore(JSON.parse(byId("study").textContent));
