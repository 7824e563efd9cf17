// Actions: the register as a grid, under the plan that follows each edit.
import { banner } from "../banners.js";
import { counted, html, put, whole } from "../elements.js";
import { Grid } from "../grid.js";
import { SIGNS, button, card, command, level, problem } from "../parts.js";
import { refusal } from "./refusal.js";
import { RATINGS, addEdit, cellEdits, givenText, preview, shownText } from "./register.js";
import { scoreBar, showNoScore, showScore } from "./score.js";

const HEAD_START_MS = 300;
const RATING = { width: 3.7, look: "number" };
const LOOKS = {
  action: { width: 16, grows: 4 }, rows: { width: 5.2 }, cost: { width: 5, look: "number" },
  severity: RATING, occurrence: RATING, detection: RATING, efficiency: { width: 5.2, look: "number" },
  owner: { width: 7, grows: 1 }, due: { width: 6 }, status: { width: 5.6, list: "statuses" }, note: { width: 5, grows: 1 },
};
const HELP = {
  rows: "The rows of the worksheet that the action acts on, as in 4, 5.",
  cost: "What the whole action costs.",
  severity: "The severity after the action. Leave it blank if it stays.",
  occurrence: "The occurrence after the action. Leave it blank if it stays.",
  detection: "The detection after the action. Leave it blank if it stays.",
  efficiency: "The part of the risk that the action removes, such as 50%. Give this or new ratings.",
  due: "A date, such as 2027-03-31.",
  status: "Done counts as carried out, and Rejected is never planned.",
};
// By what the column Plan says of a line: the cells that it still lacks.
const NEEDED = {
  "Needs an action": ["action"], "Needs an estimate": ["cost", "occurrence", "detection", "efficiency"], "Needs a cost": ["cost"],
};
const KEYS = "Type, or paste a block from Excel. Grey italics come from the worksheet. Enter opens a cell, Ctrl+Z undoes, and Esc then Tab leaves the grid.";

const grouped = (field, text) => (field === "cost" && /^\d{4,15}$/.test(text) ? whole(Number(text)) : text);

export function actions(node, study) {
  const [score, trouble, detail, foot] = [scoreBar(), html("div"), html("div", { class: "detail" }), html("div")];
  const statuses = html("datalist", { id: "statuses" });
  let [lines, fields, headers, standing] = [[], [], new Map(), {}];

  const fieldOf = (column) => fields[column - 1];
  const isNeeded = (line, field) => NEEDED[standing[line.id]]?.includes(field) && !shownText(line, field);

  function standingCell(line) {
    const word = standing[line.id] ?? "";
    return html("div", { class: word === "Planned" ? "planned" : "fixed" },
      html("span", {}, word === "Planned" ? "✓ Planned" : word), html("small", {}, line.failure && `${line.share} of the risk`));
  }

  function under(line, field) {
    if (field === "action") return line.failure;
    if (field === "rows") return line.critical && html("b", { class: "critical" }, "◆ critical");
    return RATINGS.includes(field) && line.now[field] && `now ${line.now[field]}`;
  }

  const source = {
    columns: [],
    get count() { return lines.length; },
    id: (at) => lines[at].id,
    text: (at, column) => (column ? shownText(lines[at], fieldOf(column)) : standing[lines[at].id] ?? ""),
    describe: (at, column) => `${source.columns[column].head}, line ${at + 1}: ${source.text(at, column) || "blank"}. ${lines[at].faults[fieldOf(column)] ?? ""}`,
    draw(at, column) {
      const [line, field] = [lines[at], fieldOf(column)];
      if (!column) return standingCell(line);
      const mark = (line.faults[field] && "error") || (line.doubts[field] && "warning");
      const looks = [mark, source.columns[column].look, !line.cells[field] && givenText(line, field) && "given", isNeeded(line, field) && "needed"];
      return html("div", { class: looks.filter(Boolean).join(" "), "data-field": field, "aria-invalid": mark === "error" && "true" },
        html("span", {}, mark && html("b", { class: "sign" }, `${SIGNS[mark]} `), grouped(field, shownText(line, field))), html("small", {}, under(line, field)));
    },
    chosen(at, column) {
      const [line, field] = [lines[at], fieldOf(column)];
      const [fault, doubt] = [line.faults[field], line.doubts[field]];
      const about = html("p", {}, html("b", {}, `${line.cells.action ?? "No action yet"} `), line.failure, field === "note" && line.cells.note && ` · ${line.cells.note}`);
      if (fault) put(detail, html("p", {}, level("error"), ` ${fault} It is kept, but left out of the plan.`), about);
      else if (doubt) put(detail, html("p", {}, level("warning"), ` ${doubt}`), about);
      else put(detail, about, html("p", { class: "muted" }, HELP[field] ?? KEYS));
      remove.disabled = Boolean(line.is_own);
    },
    write(id, column, was, value) {
      const [line, field] = [lines.find((each) => each.id === id), fieldOf(column)];
      const isAsSeen = line && shownText(line, field) === was;
      // If the cell changed during the typing, the server is to see what the typist saw.
      change(isAsSeen ? cellEdits(line, { [field]: value }, headers) : [{ kind: "cell", line: id, field, was, value, label: headers.get(field) }]);
    },
    paste(top, left, block) {
      change(block.flatMap((cells, down) => {
        const texts = Object.fromEntries(cells.map((text, right) => [fieldOf(left + right), text.trim()]).filter(([field]) => field));
        if (top + down < lines.length) return cellEdits(lines[top + down], texts, headers);
        return Object.values(texts).some(Boolean) ? [addEdit(texts)] : [];
      }));
      if (block.some((cells) => cells.some((text, right) => text && !fieldOf(left + right)))) {
        banner("paste", "Part of the block fell outside the columns that take typing, and is left out.", { level: "warning" });
      }
    },
    retrace(way) {
      grid.commit();
      const edits = study.retrace("register", way);
      show(edits);
      const at = lines.findIndex((line) => line.id === edits[0]?.line);
      if (at >= 0) grid.choose(at, fields.indexOf(edits[0].field ?? "action") + 1);
    },
  };
  const grid = new Grid("The action register", 2.85, source);

  function show(edits) {
    preview(lines, edits);
    if (edits.length) score.setAttribute("aria-busy", true);
    undo.disabled = !study.history("register").undo.length;
    redo.disabled = !study.history("register").redo.length;
    const count = lines.reduce((sum, line) => sum + Object.keys(line.faults).length, 0);
    faults.hidden = !count;
    faults.textContent = `✖ ${counted(count, "cell")} to mend`;
    grid.redraw();
  }

  function change(edits) {
    study.edit(edits, "register");
    show(edits);
  }

  function addLine() {
    grid.commit();
    change([addEdit({})]);
    grid.choose(lines.length - 1, 1);
  }

  function removeLine() {
    grid.commit();
    const line = lines[grid.line];
    if (line) change([{ kind: "remove", line: line.id, cells: { ...line.cells }, key: line.key, at: grid.line, label: "the removed line" }]);
  }

  function nextFault() {
    const faulty = lines.flatMap((line, at) => Object.keys(line.faults).map((field) => [at, fields.indexOf(field) + 1]));
    grid.choose(...(faulty.find(([at, column]) => at > grid.line || (at === grid.line && column > grid.column)) ?? faulty[0]));
  }

  const undo = button("Undo", () => source.retrace("undo"));
  const redo = button("Redo", () => source.retrace("redo"));
  const remove = button("Remove the line", removeLine, { title: "An action of the worksheet itself stays. Give it the status Rejected." });
  const faults = button("", nextFault, { class: "faults", hidden: "" });
  const page = [score, trouble, card(null,
    html("div", { class: "heading" },
      html("p", { class: "buttons" }, button("Add an action", addLine, { class: "primary" }), remove, undo, redo,
        button("Sort worst first", () => study.edit([{ kind: "sort" }])), faults),
      html("a", { class: "next", href: study.link("plan") }, "Next: Plan")),
    grid.node, detail, statuses), foot];

  async function refreshPlan() {
    score.setAttribute("aria-busy", true);
    const plan = await study.view("standing", { channel: "solve" });
    if (!plan || !node.isConnected) return;
    standing = plan.standing ?? {};
    if (plan.refusal) showNoScore(score, plan.isStopped ? "Stopped" : "None");
    else showScore(score, plan);
    put(trouble, problem(plan.problem ?? (!plan.isStopped && plan.refusal)));
    if (plan.command !== foot.querySelector("code")?.textContent) put(foot, plan.command && command(plan.command));
    grid.redraw();
  }

  async function refreshLines() {
    const data = await study.view("actions");
    if (!data || !node.isConnected) return;
    if (data.refusal) {
      const restart = button("Put this register away, and begin a new one", () => study.edit([{ kind: "restart" }]));
      put(node, refusal(study, data.refusal, data.may_restart && restart));
      return;
    }
    if (!score.isConnected) put(node, page);
    [lines, headers] = [data.lines, new Map(data.columns)];
    if (fields.join() !== [...headers.keys()].join()) {
      fields = [...headers.keys()];
      source.columns = [{ head: "Plan", width: 8.2 }, ...data.columns.map(([field, head]) => ({ head, editable: true, ...(LOOKS[field] ?? { width: 7 }) }))];
      put(statuses, data.statuses.map((value) => html("option", { value })));
      grid.setColumns();
      grid.column ||= 1;
    }
    show(study.pending);
    const at = lines.findIndex((line) => line.id === study.wantedLine?.[0]);
    if (at >= 0) grid.choose(at, fields.indexOf(study.wantedLine[1]) + 1);
    study.wantedLine = null;
  }

  // The edit is on show already, so its plan has the server first, unless that takes long.
  async function refresh() {
    const waiting = new Promise((resolve) => setTimeout(resolve, score.isConnected ? HEAD_START_MS : 0));
    await Promise.race([refreshPlan(), waiting]);
    await refreshLines();
  }

  return { refresh, leave: () => grid.commit() };
}
