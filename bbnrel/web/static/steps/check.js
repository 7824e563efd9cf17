// Check: each finding beside its rows. Accept it with a reason, or turn it into an action.
import { html, put, randomId } from "../elements.js";
import { button, card, command, growing, level, muted, warnings } from "../parts.js";
import { refusal } from "./refusal.js";

const sameRows = (line, rows) => line.cells.rows === rows.join(", ");
const touches = (line, rows) => (line.cells.rows ?? "").split(", ").some((row) => rows.includes(row));

export function check(node, study) {
  const [head, tail] = [html("div"), html("div", { class: "step" })];
  const list = growing(html("ol", { class: "findings" }), 40);
  const page = [card(null, head), html("div", {}, list.node, list.more), tail];
  const { forms } = study;
  let data = null;
  let lines = [];

  const isAbout = (finding) => (line) => line.cells.note === finding.message && sameRows(line, finding.rated);
  const show = () => list.show(data.findings, item);

  function goToLine(line, field) {
    study.wantedLine = [line, field];
    location.hash = study.link("actions");
  }

  // A row that the register lists as having no action gets this one.
  function asAction(finding, name) {
    const cells = { action: name, note: finding.message };
    const bare = lines.find((line) => sameRows(line, finding.rated) && !line.is_own && !line.cells.action && !line.cells.note);
    if (!bare) return [{ kind: "add", line: randomId(), at: 0, cells: { ...cells, rows: finding.rated.join(", ") } }];
    return Object.entries(cells).map(([field, value]) => ({ kind: "cell", line: bare.id, field, was: "", value }));
  }

  function form(finding) {
    const state = forms.get(finding.id);
    const accepts = state.kind === "accept";
    const close = () => {
      forms.delete(finding.id);
      show();
    };
    const submit = async (event) => {
      event.preventDefault();
      if (state.isSent) return;
      state.isSent = true;
      const saved = accepts ? study.edit([{ kind: "accept", finding: finding.id, reason: state.text }])
        : study.edit(asAction(finding, state.text), "register");
      if (await saved) forms.delete(finding.id);
      state.isSent = false;
    };
    return html("form", { submit, keydown: ({ key }) => key === "Escape" && close() },
      html("label", {}, accepts ? "Why may it stay?" : "What is to be done?", html("input", {
        type: "text", required: "", pattern: ".*\\S.*", value: state.text, "data-focus": `${state.kind}-${finding.id}`,
        input: ({ target }) => { state.text = target.value; },
      })),
      html("button", { class: "primary" }, accepts ? "Accept" : "Add the action"), button("Cancel", close));
  }

  function buttons(finding) {
    const opener = (label, kind) => button(label, ({ target }) => {
      target.focus();
      forms.set(finding.id, { kind, text: "" });
      show();
    }, { "data-focus": `${kind}-${finding.id}` });
    const made = lines.find(isAbout(finding));
    const own = finding.rule.startsWith("action-") && lines.find((line) => line.is_own && touches(line, finding.rated));
    const showCell = () => {
      study.wantedCell = finding.place;
      location.hash = study.link("open");
    };
    return html("p", { class: "buttons" },
      opener("Accept…", "accept"),
      !made && finding.rated.length && opener("Make an action…", "act"),
      made && button(`✓ In the register: ${made.cells.action ?? ""}`, () => goToLine(made.id, "cost"), { class: "made", "data-focus": `act-${finding.id}` }),
      own && button("Open its line", () => goToLine(own.id, finding.rule === "action-no-owner" ? "owner" : "due"), { class: "plain" }),
      finding.place && button("Show the cell", showCell, { class: "plain" }));
  }

  const row = ({ id, mode, cause, effect, ratings }) => html("div", { class: "row" },
    html("p", {}, html("b", {}, `Row ${id} `), html("span", { class: "muted ratings" }, ratings)),
    html("p", {}, mode), muted([cause && `Cause: ${cause}`, effect && `Effect: ${effect}`].filter(Boolean).join(" · ")));

  const item = (finding) => html("li", { class: `card finding ${finding.level}`, "data-rule": finding.rule },
    html("div", { class: "rows" }, finding.rows.map(row), finding.more && muted(`and ${finding.more} more`)),
    html("div", {},
      html("h3", {}, level(finding.level), " ", finding.title), html("p", {}, finding.message), muted(finding.remedy),
      forms.has(finding.id) ? form(finding) : buttons(finding)));

  const accepted = (finding) => html("li", {}, html("b", {}, `${finding.title}: `), finding.message, " ", html("i", {}, `Reason: ${finding.reason}`));

  async function refresh() {
    const [found, register] = await Promise.all([study.view("check"), study.view("actions")]);
    if (!found || !node.isConnected) return;
    if (found.refusal) {
      put(node, refusal(study, found.refusal));
      return;
    }
    [data, lines] = [found, register?.lines ?? []];
    if (!head.isConnected) put(node, page);
    put(head,
      html("div", { class: "heading" }, html("p", { class: "lead" }, data.lead),
        html("p", { class: "buttons" },
          data.findings.length && button("Download the marked form", () => study.download("marked"), { "data-focus": "marked" }),
          html("a", { class: "next", href: study.link("actions") }, "Next: Actions"))),
      muted("These are what an auditor would raise about the worksheet. A finding stays until the worksheet changes, or you accept it."),
      warnings(data.warnings));
    show();
    put(tail,
      data.accepted.length && card("Accepted", html("ul", { id: "accepted" }, data.accepted.map(accepted)), muted("To take one back, delete its entry in rules.yaml.")),
      data.not_checked.length && card("Not checked", html("ul", {}, data.not_checked.map(([title, why]) => html("li", {}, html("b", {}, `${title}: `), why)))),
      command(data.command));
  }

  return { refresh };
}
