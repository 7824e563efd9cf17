// The register's lines on the page, and the edits that typing and pasting come to.
import { randomId } from "../elements.js";

export const RATINGS = ["severity", "occurrence", "detection"];

const blankLine = (id, cells, key = "") => ({ id, key, cells: { ...cells }, given: {}, faults: {}, doubts: {}, now: {} });

// A typed estimate takes the place of all the worksheet's revised ratings.
const hasEstimate = (cells) => [...RATINGS, "efficiency"].some((field) => cells[field]);

export function givenText(line, field) {
  if (RATINGS.includes(field) && hasEstimate(line.cells)) return "";
  return line.given[field] ?? "";
}

export const shownText = (line, field) => line.cells[field] ?? givenText(line, field);

// The edits that put these texts into a line. A first typed rating keeps the worksheet's others.
export function cellEdits(line, texts, headers) {
  const values = { ...texts };
  if (!hasEstimate(line.cells)) {
    const isRerated = RATINGS.some((field) => values[field] && values[field] !== givenText(line, field));
    for (const field of RATINGS) {
      if (isRerated) values[field] ??= givenText(line, field);
      else delete values[field];
    }
  }
  const isChange = ([field, value]) => value !== (line.cells[field] ?? "") && (RATINGS.includes(field) || value !== shownText(line, field));
  return Object.entries(values).filter(isChange).map(([field, value]) => ({
    kind: "cell", line: line.id, field, was: line.cells[field] ?? "", value,
    label: `${headers.get(field)} of ${line.cells.action ? `“${line.cells.action}”` : `row ${line.cells.rows ?? ""}`}`,
  }));
}

export const addEdit = (cells, at = null) => ({ kind: "add", line: randomId(), cells, at });

// Shows edits at once, before the server has confirmed them.
export function preview(lines, edits) {
  const byId = new Map(lines.map((line) => [line.id, line]));
  for (const edit of edits) {
    const line = byId.get(edit.line);
    if (edit.kind === "add" && !line) {
      byId.set(edit.line, blankLine(edit.line, edit.cells, edit.key));
      lines.splice(edit.at ?? lines.length, 0, byId.get(edit.line));
    } else if (edit.kind === "remove" && line) {
      lines.splice(lines.indexOf(line), 1);
      byId.delete(edit.line);
    } else if (edit.kind === "cell" && line) {
      if (edit.value) line.cells[edit.field] = edit.value;
      else delete line.cells[edit.field];
      delete line.faults[edit.field];
    }
  }
}
