// Open: the sheet as it was read. Roles, options and cells can all be put right here.
import { html, put, select, shorten } from "../elements.js";
import { Grid } from "../grid.js";
import { SIGNS, button, card, command, level, muted, problem } from "../parts.js";
import { attempt, post } from "../server.js";
import { goTo } from "./start.js";

const BOXES = [["scale", "Scale", "as 1-5, or severity=1-4"], ["encoding", "Encoding", "as cp1251"]];
const GRAVITY = ["error", "warning", "note"];

export function open(node, study) {
  const [summary, options, detail, tabs, foot] = ["summary", "controls", "detail", "tabs", "foot"].map((name) => html("div", { class: name }));
  // Another step may ask for a cell, as [sheet, line, column].
  let wanted = study.wantedCell ?? null;
  let tab = wanted?.[0];
  let data = null;
  let marks = new Map();
  let read = new Map();
  study.wantedCell = null;

  const isHeader = (line) => data.header_lines.includes(data.lines[line][0]);
  const markAt = (line, column) => marks.get(`${data.lines[line][0]}:${column ? column - 1 : null}`);
  const mendOf = (number, column, was, value) =>
    ({ kind: "mend", sheet: data.sheet, line: number, column: column - 1, was, value, label: `cell ${data.columns[column - 1].letter}${number}` });

  const source = {
    columns: [],
    count: 0,
    id: (line) => data.lines[line][0],
    text: (line, column) => String(data.lines[line][column] ?? ""),
    describe: (line, column) => `Cell ${data.columns[column - 1]?.letter ?? ""}${source.id(line)}: ${source.text(line, column)}`,
    draw(line, column) {
      const [mark] = markAt(line, column) ?? [];
      const looks = [mark?.level, isHeader(line) && "header", !read.has(source.id(line)) && "unread", !column && "numeral"];
      return html("div", { class: looks.filter(Boolean).join(" ") },
        html("span", {}, mark && html("b", { class: "sign" }, `${SIGNS[mark.level]} `), shorten(source.text(line, column), 120)));
    },
    chosen(line, column) {
      const row = read.get(source.id(line));
      const standing = isHeader(line) ? "header" : row === undefined ? "not read as a row" : `row ${row}`;
      const remarks = (markAt(line, column) ?? []).map((mark) => html("p", {}, level(mark.level), " ", mark.text));
      put(detail, remarks.length ? remarks : html("p", {}, html("b", {}, `${data.columns[column - 1]?.letter ?? "Line "}${source.id(line)}`),
        html("span", { class: "muted" }, ` (${standing}) `), column > 0 && source.text(line, column)));
    },
    write: (number, column, was, value) => change([mendOf(number, column, was, value)]),
    paste(top, left, block) {
      const edits = block.slice(0, source.count - top).flatMap((cells, down) => cells.map((value, right) =>
        source.columns[left + right]?.editable && mendOf(source.id(top + down), left + right, source.text(top + down, left + right), value)));
      change(edits.filter((edit) => edit && edit.was !== edit.value));
    },
    retrace: (way) => preview(study.retrace("sheet", way)),
  };
  const grid = new Grid("The worksheet", 2.3, source);
  const sheet = card(null, tabs, grid.node, detail);
  put(node, card(null, summary, options), sheet, foot);

  function change(edits) {
    study.edit(edits, "sheet");
    preview(edits);
  }

  function preview(edits) {
    const lines = new Map(data.lines.map((cells) => [cells[0], cells]));
    for (const edit of edits) {
      if (edit.kind === "mend" && edit.sheet === data.sheet && lines.has(edit.line)) lines.get(edit.line)[edit.column + 1] = edit.value;
    }
    grid.redraw();
  }

  // The role that the column had is taken from it, or the reader would give it back.
  function giveRole(column, role) {
    const edits = column.fields.filter((field) => field !== role).map((field) => study.setting("columns", "none", field));
    if (role) edits.push(study.setting("columns", column.name, role));
    study.edit(edits);
  }

  function gridColumn(column, at) {
    const lengths = data.lines.filter(([number]) => read.has(number) || !read.size).slice(0, 60).map((cells) => (cells[at + 1] ?? "").length);
    const role = column.fields[0] ?? "";
    const roles = select([["", "Not used"], ...data.roles], role, {
      "aria-label": `Role of column ${column.letter} ${column.header}`, "data-focus": `role-${at}`, "data-letter": column.letter,
      class: role ? "used" : null, change: () => giveRole(column, roles.value),
    });
    const width = Math.max(roles.selectedOptions[0].text.length * 0.45 + 2.4, Math.min(Math.max(0, ...lengths) * 0.42 + 1, 14));
    return { head: [html("span", {}, column.letter), roles], width, editable: true };
  }

  function showCell([name, number, column]) {
    if (name !== data.sheet && data.sheets.includes(name)) {
      [tab, wanted] = [name, [name, number, column]];
      refresh();
      return;
    }
    const line = data.lines.findIndex(([own]) => own >= (number ?? data.header_lines.at(-1) ?? 0));
    grid.node.scrollIntoView({ block: "nearest" });
    grid.choose(line, column === null ? 0 : column + 1);
  }

  function showSummary() {
    const remark = ({ level: name, text, places }) => html("li", {}, level(name), " ", text, " ",
      places.length > 0 && button("Show", () => showCell(places[0]), { class: "plain" }));
    const carry = () => attempt(async () => goTo(await post(`${study.path}/carry`, { earlier: data.earlier.id }), "actions"));
    put(summary,
      html("div", { class: "heading" }, html("p", { class: "lead" }, data.lead),
        html("p", { class: "buttons" }, html("a", { href: "#/" }, "Another worksheet"),
          data.is_read && html("a", { class: "next", href: study.link("check") }, "Next: Check"))),
      muted("If a column's role is wrong, choose another above it. You can also type over a cell: that goes into a copy",
        data.mended ? `, ${data.mended}. ` : ". ", data.note),
      data.remarks.length && html("ul", { class: "remarks" }, data.remarks.map(remark)),
      data.earlier && html("p", { class: "caution" }, `An earlier revision of this file has a register, last changed ${data.earlier.changed}. `,
        button("Take over its actions", carry)));
  }

  function showOptions(sheets) {
    const { settings } = study;
    // A box that is being typed in stays as it is.
    if (!settings || options.querySelector("input:focus:not([data-sent])")) return;
    const box = ([name, label, placeholder]) => html("label", {}, `${label} `, html("input", {
      type: "text", value: settings[name], placeholder, "data-focus": name,
      input: ({ target }) => delete target.dataset.sent,
      change: ({ target }) => {
        target.dataset.sent = "";
        study.edit([{ ...study.setting(name, target.value.trim()), was: target.defaultValue }]);
        target.defaultValue = target.value.trim();
      },
    }));
    const choices = [["", "All with an FMEA"], ...sheets.map((name) => [name, name])];
    const roles = [...settings.columns.keys()];
    put(options,
      sheets.length > 1 && html("label", {}, "Sheets to read ",
        select(choices, settings.sheet, { "data-focus": "sheet", change: ({ target }) => study.set("sheet", target.value) })),
      BOXES.filter(([name]) => name !== "encoding" || settings.encoding || !sheets[0]).map(box),
      roles.length && button("Reset the roles", () => study.edit(roles.map((field) => study.setting("columns", "", field)))));
  }

  async function refresh() {
    const found = await study.view("sheet", tab === undefined ? {} : { tab });
    if (!found || !node.isConnected) return;
    sheet.hidden = Boolean(found.refusal);
    showOptions(found.sheets ?? []);
    if (found.refusal) {
      put(summary, html("p", { class: "lead" }, "The file cannot be opened."), problem(found.refusal),
        html("p", { class: "buttons" }, html("a", { href: "#/" }, "Open another worksheet")));
      return;
    }
    const isAnotherSheet = found.sheet !== data?.sheet;
    data = found;
    read = new Map(data.read_lines);
    marks = new Map();
    for (const remark of data.remarks.toSorted((a, b) => GRAVITY.indexOf(a.level) - GRAVITY.indexOf(b.level))) {
      for (const [, number, column] of remark.places.filter(([name]) => name === data.sheet)) {
        const key = `${number ?? data.header_lines.at(-1)}:${column}`;
        marks.set(key, [...(marks.get(key) ?? []), remark]);
      }
    }
    showSummary();
    const showTab = (name) => {
      tab = name;
      refresh();
    };
    put(tabs, data.sheets.length > 1 && data.sheets.map((name) =>
      button(name, () => showTab(name), { "aria-pressed": String(name === data.sheet), "data-focus": `tab-${name}` })));
    put(foot, command(data.command));
    source.columns = [{ head: "Line", width: 4 }, ...data.columns.map(gridColumn)];
    source.count = data.lines.length;
    grid.setColumns();
    preview(study.pending);
    if (isAnotherSheet) grid.scrollTo(data.lines.findIndex(([number]) => number === data.header_lines[0]));
    if (wanted) showCell([data.sheet, ...wanted.slice(1)]);
    wanted = null;
  }

  function leave() {
    grid.commit();
    options.querySelector("input:focus")?.blur();
  }

  return { refresh, leave };
}
