// Diagnose: tick what was seen and not seen, and watch the causes move.
import { counted, html, put, setStyle } from "../elements.js";
import { answer, button, card, command, growing, muted, problem } from "../parts.js";
import { refusal } from "./refusal.js";

const SYMPTOM = [["seen", "Seen"], ["not_seen", "Not seen"]];
const CAUSE = [["present", "Found"], ["absent", "Ruled out"]];
const MOVING_MS = 500;
const KINDS = { effect: "Effects", mode: "Failure modes" };

export function diagnose(node, study) {
  const [words, checked, rest, foot] = Array.from({ length: 4 }, () => html("div"));
  const list = growing(html("ul", { class: "symptoms" }), 60);
  const bars = html("ol", { class: "suspects" });
  const filter = html("input", { type: "search", placeholder: "Find a mode or effect", "aria-label": "Find a mode or effect", input: () => showSymptoms() });
  const clear = button("Clear all", () => study.edit([...study.settings.evidence.keys()].map((id) => study.setting("evidence", "", id))));
  const page = [html("div", { class: "halves" },
    card("What does the unit show?", html("p", { class: "controls" }, filter, clear), checked, html("div", { class: "long" }, list.node, list.more)),
    card(null, words, bars, rest)), foot];
  // A cause keeps its bar from one answer to the next, so that it is seen to move.
  const drawn = new Map();
  let data = null;
  let timer = null;

  function ticks({ id, text }, choices) {
    const tick = ([state, label]) => html("label", { class: `tick ${state}` }, html("input", {
      type: "checkbox", checked: study.settings.evidence.get(id) === state && "", "aria-label": `${label}: ${text}`, "data-focus": `${state}-${id}`,
      change: ({ target }) => study.set("evidence", target.checked ? state : "", id),
    }), label);
    return html("span", { class: "ticks" }, choices.map(tick));
  }

  function showSymptoms() {
    const wanted = filter.value.trim().toLowerCase();
    const found = data.symptoms.filter(({ id, text }) => study.settings.evidence.get(id) || text.toLowerCase().includes(wanted));
    list.show(found, (symptom, at) => [
      symptom.kind !== found[at - 1]?.kind && html("li", { class: "kind" }, KINDS[symptom.kind]),
      html("li", {}, html("span", {}, symptom.text), ticks(symptom, SYMPTOM))]);
  }

  function showBar(cause, at) {
    if (!drawn.has(cause.id)) {
      const parts = [html("div", { class: "about" }), html("div", { class: "bar" }, html("span")), html("b", { class: "chance" }), html("div")];
      drawn.set(cause.id, bars.appendChild(html("li", { "data-cause": cause.id }, parts)));
    }
    const line = drawn.get(cause.id);
    const [about, bar, chance, controls] = line.children;
    put(about, html("span", { title: cause.name }, cause.name), html("small", {}, cause.is_next && html("b", {}, "▶ Check next · "), [cause.step, cause.rows].filter(Boolean).join(" · ")));
    chance.textContent = cause.text;
    put(controls, ticks({ id: cause.id, text: cause.name }, CAUSE));
    Object.assign(line.dataset, { posterior: cause.posterior, place: at });
    setStyle(line, { "--place": at });
    setStyle(bar.firstChild, { width: `${100 * cause.posterior}%` });
  }

  // Once the bars have moved, the keyboard and a screen reader get them in the same order.
  function putInOrder() {
    const lines = data.causes.map(({ id }) => drawn.get(id));
    if (lines.some((line, at) => line !== bars.children[at])) put(bars, lines);
  }

  async function refresh() {
    const found = await study.view("diagnose");
    if (!found || !node.isConnected) return;
    if (found.refusal) {
      put(node, refusal(study, found.refusal));
      return;
    }
    data = found;
    if (!words.isConnected) put(node, page);
    showSymptoms();
    clear.disabled = !study.settings.evidence.size;
    put(checked, data.checked.length && html("ul", { class: "symptoms" }, html("li", { class: "kind" }, "Causes that were checked"),
      data.checked.map((cause) => html("li", {}, html("span", {}, cause.text), ticks(cause, CAUSE)))));
    put(words, answer(data.answer), problem(data.problem));
    for (const [id, line] of drawn) {
      if (data.causes.some((cause) => cause.id === id)) continue;
      line.remove();
      drawn.delete(id);
    }
    data.causes.forEach(showBar);
    clearTimeout(timer);
    timer = setTimeout(putInOrder, MOVING_MS);
    setStyle(bars, { "--count": data.causes.length });
    put(rest, muted(data.more && `There are ${counted(data.more, "less likely cause")} too. `,
      "A bar is the chance that its cause is present. Causes can be present together, so they need not add up to 100%."));
    put(foot, command(data.command));
  }

  words.setAttribute("aria-live", "polite");
  return { refresh };
}
