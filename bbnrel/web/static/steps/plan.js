// Plan: the budget and the terms, and all that follows from them.
import { counted, html, put, select } from "../elements.js";
import { button, card, command, critical, growing, muted, problem, warnings } from "../parts.js";
import { budgetControl } from "./budget.js";
import { network } from "./network.js";
import { refusal } from "./refusal.js";
import { scoreBar, showNoScore, showScore } from "./score.js";

const MODELS = [["loss", "Expected loss"], ["share", "Share of the RPN"], ["occurrence", "Failures per unit"]];
const TERMS = [["", "If it pays"], ["force", "Force in"], ["exclude", "Rule out"]];
const LIMITS = [["5", "5 seconds"], ["60", "1 minute"], ["600", "10 minutes"]];
const FILES = [["page", "The page"], ["workbook", "The workbook"], ["form", "My form, with the plan"]];
// A list this short keeps its order, so that nothing jumps as the budget moves.
const SHORT_LIST = 15;
// The slower figures wait until the plan has stood this long.
const OUTLOOK_MS = 250;

export function plan(node, study) {
  const [score, words, sure, left, drawing, foot, notes] = [scoreBar(), ...Array.from({ length: 6 }, () => html("div"))];
  const list = growing(html("tbody"), 25);
  const rows = growing(html("ul", { class: "plain-list" }), 4);
  let timer = null;

  function markStale() {
    clearTimeout(timer);
    for (const part of [score, results, sure]) part.setAttribute("aria-busy", true);
  }

  function set(...setting) {
    study.set(...setting);
    if (study.queue.length) markStale();
  }

  const budget = budgetControl(study, () => study.queue.length && markStale());
  const safety = html("input", { type: "checkbox", id: "safety", change: () => set("safety_first", safety.checked) });
  const model = select(MODELS, "loss", { id: "model", change: () => set("model", model.value) });
  const limit = select(LIMITS, "60", { id: "limit", change: () => set("time_limit", Number(limit.value)) });
  const limitLabel = html("label", { hidden: "" }, "Time limit ", limit);
  const controls = card(null, html("div", { class: "terms" }, budget.node,
    html("div", { class: "switches" }, html("label", {}, safety, " Safety first"), html("label", {}, "Model ", model), limitLabel)));
  const headers = [["Plan"], ["Action"], ["Cost", "number"], ["Cuts alone", "number"], ["Take it"]];
  const table = html("table", { id: "actions" }, html("thead", {}, html("tr", {}, headers.map(([name, look]) => html("th", { scope: "col", class: look }, name)))), list.node);
  const results = html("div", { class: "step" },
    html("div", { class: "halves" },
      card(null, words, table, list.more, notes),
      html("div", { class: "step" }, card("How sure that is", sure), card("Critical rows left", left, rows.node, rows.more),
        card("Download", html("p", { class: "buttons" }, FILES.map(([kind, label]) => button(label, () => study.download(kind))))))),
    card("The network, with the plan carried out", drawing), foot);
  const trouble = html("div");
  const page = [controls, score, trouble, results];

  function actionLine(action) {
    const term = study.settings.terms.get(action.name) ?? "";
    return html("tr", { class: action.planned ? "planned" : term, "data-drop": action.drop },
      html("td", { class: "tick" }, action.planned ? "✓ Yes" : "No"),
      html("td", {}, html("span", { class: "name" }, action.name), " ", action.critical && critical(), html("small", {}, action.about)),
      html("td", { class: "number" }, action.cost || "not given"), html("td", { class: "number" }, action.cut),
      html("td", {}, select(TERMS, term, {
        "aria-label": `Take ${action.name}`, "data-focus": `term-${action.name}`, class: term && "set",
        change: ({ target }) => set("terms", target.value, action.name),
      })));
  }

  const criticalRow = ({ row, mode, cause, why }) => html("li", {},
    html("b", {}, `Row ${row} `), mode, html("small", {}, [cause, why].filter(Boolean).join(" · ")));

  function showPlan(data) {
    const toActions = (text) => html("a", { href: study.link("actions") }, text);
    const [first, ...others] = data.answer;
    const ordered = data.actions.length > SHORT_LIST ? data.actions.toSorted((a, b) => b.planned - a.planned) : data.actions;
    showScore(score, data);
    put(trouble, problem(data.problem), warnings(data.warnings),
      data.set_aside && html("p", { class: "caution" }, `✖ The plan leaves out ${counted(data.set_aside, "typed cell")} that cannot be used. `, toActions("Mend them")));
    put(words, first && html("p", { class: "lead" }, first), others.length && html("p", {}, others.join(" ")));
    table.hidden = !ordered.length;
    list.show(ordered, actionLine);
    put(notes,
      !ordered.length && html("p", { class: "caution" }, "A plan needs a cost and an estimate for each action. ", toActions("Type them in the step Actions")),
      ordered.length && !data.has_plan && !data.problem && html("p", { class: "caution" }, "Type or slide a budget to get the best set of actions."),
      ordered.length && data.unestimated && muted(`${counted(data.unestimated, "more action")} cannot be planned without an estimate. `, toActions("Go to Actions")));
    put(left, !data.critical_left && html("p", {}, data.critical_count ? "✓ None: an action covers each of them." : "No row is critical."));
    rows.show(data.critical_rows, criticalRow);
    put(drawing, network(data.network), muted(data.meaning));
    put(foot, command(data.command));
    results.removeAttribute("aria-busy");
  }

  async function refreshOutlook() {
    const extra = (name) => node.isConnected && !study.queue.length && study.view(name, { channel: "solve", isExtra: true });
    const data = await extra("sure");
    if (!data) return;
    showSure(data);
    const found = !data.refusal && await extra("curve");
    if (found || data.refusal) budget.showCurve(found.curve ?? []);
  }

  function showSure(data) {
    sure.removeAttribute("aria-busy");
    if (data.refusal) {
      put(sure, muted(data.isStopped ? "This was stopped." : "There is no plan to judge."));
      return;
    }
    const { answer, subject, gauges, lines } = data;
    const gauge = ([name, part, text]) => [html("dt", {}, name), html("dd", {}, html("span", { style: { width: `${100 * part}%` } })), html("dd", {}, text)];
    put(sure, html("p", { class: "big", id: "sure" }, answer), html("p", {}, subject), html("dl", { class: "gauges" }, gauges.map(gauge)), lines.map((line) => muted(line)));
  }

  function showSettings() {
    safety.checked = study.settings.safety_first;
    model.value = study.settings.model;
    limit.value = study.settings.time_limit;
  }

  // The controls come before the first plan, which may take long.
  async function showControls() {
    const found = study.settings ? {} : await study.view("settings");
    if (found?.refusal) put(node, refusal(study, found.refusal));
    if (!study.settings) return;
    results.hidden = true;
    put(node, page);
    showSettings();
    budget.show({ all_cost: 0 });
  }

  async function refresh() {
    markStale();
    if (!controls.isConnected) await showControls();
    const data = controls.isConnected && await study.view("plan", { channel: "solve" });
    if (!data || !node.isConnected) return;
    showSettings();
    limitLabel.hidden = !data.isStopped && limit.value === "60";
    results.hidden = Boolean(data.refusal);
    budget.show(data.refusal ? { all_cost: 0 } : data);
    if (data.refusal) {
      showNoScore(score, data.isStopped ? "Stopped" : "None");
      put(trouble, !data.isStopped ? refusal(study, data.refusal) : html("p", { class: "caution" },
        "The search was stopped. With a shorter time limit you get the best plan found by then. ", button("Plan again", refresh)));
      return;
    }
    showPlan(data);
    timer = setTimeout(refreshOutlook, OUTLOOK_MS);
  }

  put(sure, muted("The ratings are being redrawn…"));
  return { refresh, leave: budget.send };
}
