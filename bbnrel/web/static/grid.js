// A grid that behaves as a spreadsheet's, and draws only the lines in sight.
// One text box lies on the chosen cell and keeps the focus, so typing, pasting and input methods
// all work as they do in any box.
import { readBlock, writeBlock } from "./clipboard.js";
import { html, put, setStyle } from "./elements.js";

const SPARE_LINES = 4;
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const within = (value, most) => Math.max(0, Math.min(value, most));

// The `source` gives: columns [{head, width, grows, editable, list}], count, id(line),
// text(line, column), draw(line, column), describe(line, column), and takes write(id, column, was,
// text), paste(line, column, block), chosen(line, column) and retrace(way).
export class Grid {
  line = 0;
  column = 0;
  anchor = null;
  // While a cell is edited: its line's id, and what it held when the typing began.
  editing = null;
  drawn = new Map();

  constructor(label, remsPerLine, source) {
    this.source = source;
    this.remsPerLine = remsPerLine;
    this.head = html("div", { class: "grid-head", role: "row", "aria-rowindex": 1 });
    this.lines = html("div", { role: "rowgroup" });
    this.box = html("input", {
      class: "grid-box", autocomplete: "off", autocapitalize: "off", spellcheck: "false",
      keydown: (event) => this.onKey(event), input: () => this.begin(), blur: () => document.hasFocus() && this.commit(),
      paste: (event) => this.onPaste(event), copy: (event) => this.onCopy(event),
      click: () => this.editing || this.open(),
    });
    this.body = html("div", { class: "grid-body", mousedown: (event) => this.onPress(event) }, this.lines, this.box);
    this.node = html("div", { class: "grid", role: "grid", "aria-label": label, scroll: () => this.paint() }, this.head, this.body);
    new ResizeObserver(() => this.redraw()).observe(this.node);
  }

  setColumns() {
    const { columns } = this.source;
    const tracks = columns.map(({ width, grows }) => (grows ? `minmax(${width}rem, ${grows}fr)` : `${width}rem`));
    setStyle(this.node, { "--columns": tracks.join(" "), "--width": `${columns.reduce((sum, { width }) => sum + width, 0)}rem` });
    put(this.head, columns.map(({ head, look }) => html("div", { role: "columnheader", class: look }, head)));
  }

  redraw() {
    const { count, columns } = this.source;
    if (!columns.length || !this.node.isConnected) return;
    this.node.setAttribute("aria-rowcount", count + 1);
    // In whole pixels, or a line's border may fall between two.
    this.height = Math.round(this.remsPerLine * parseFloat(getComputedStyle(document.documentElement).fontSize));
    setStyle(this.node, { "--count": count, "--line": `${this.height}px` });
    // Another tab may have sorted the lines under a cell that is being typed in.
    for (let at = 0; this.editing && at < count; at += 1) if (this.source.id(at) === this.editing.id) this.line = at;
    this.line = within(this.line, count - 1);
    this.column = within(this.column, columns.length - 1);
    // Most lines come out as they were, and then need no new layout.
    for (const [line, old] of this.drawn) {
      const fresh = line < count ? this.drawLine(line) : old;
      if (fresh.isEqualNode(old)) continue;
      old.replaceWith(fresh);
      this.drawn.set(line, fresh);
    }
    this.paint();
    this.place();
  }

  paint() {
    if (!this.height) return;
    const first = Math.max(0, Math.floor(this.node.scrollTop / this.height) - SPARE_LINES);
    const end = Math.min(this.source.count, first + Math.ceil(this.node.clientHeight / this.height) + 2 * SPARE_LINES);
    for (const [line, node] of this.drawn) {
      if (line >= first && line < end) continue;
      node.remove();
      this.drawn.delete(line);
    }
    for (let line = first; line < end; line += 1) {
      if (this.drawn.has(line)) continue;
      this.drawn.set(line, this.lines.insertBefore(this.drawLine(line), this.drawn.get(this.after(line)) ?? null));
    }
  }

  after(line) {
    return Math.min(...[...this.drawn.keys()].filter((other) => other > line));
  }

  drawLine(line) {
    const [top, left, bottom, right] = this.range;
    const cells = this.source.columns.map((_, column) => {
      const cell = this.source.draw(line, column);
      cell.setAttribute("role", "gridcell");
      cell.dataset.column = column;
      if (this.anchor && line >= top && line <= bottom && column >= left && column <= right) cell.setAttribute("aria-selected", true);
      return cell;
    });
    return html("div", { class: "grid-line", role: "row", "aria-rowindex": line + 2, "data-line": line, style: { top: `${line * this.height}px` } }, cells);
  }

  get range() {
    const [line, column] = this.anchor ?? [this.line, this.column];
    return [Math.min(line, this.line), Math.min(column, this.column), Math.max(line, this.line), Math.max(column, this.column)];
  }

  get isEditable() {
    return this.source.count > 0 && this.source.columns[this.column].editable;
  }

  place() {
    const head = this.head.children[this.column];
    this.box.hidden = !this.source.count;
    if (!this.source.count) return;
    setStyle(this.box, { top: `${this.line * this.height}px`, left: `${head.offsetLeft}px`, width: `${head.offsetWidth}px` });
    this.box.readOnly = !this.isEditable;
    this.box.setAttribute("aria-label", this.source.describe(this.line, this.column));
    this.source.chosen(this.line, this.column);
  }

  choose(line, column, { extend = false, focus = true } = {}) {
    this.commit();
    const hadRange = this.anchor;
    this.anchor = extend ? this.anchor ?? [this.line, this.column] : null;
    this.line = within(line, this.source.count - 1);
    this.column = within(column, this.source.columns.length - 1);
    if (hadRange || extend) this.redraw();
    else this.place();
    this.reveal();
    if (focus) this.box.focus({ preventScroll: true });
  }

  scrollTo(line) {
    this.choose(line, 0, { focus: false });
    this.node.scrollTop = this.line * this.height;
  }

  reveal() {
    const { node, height } = this;
    const head = this.head.children[this.column];
    const top = this.line * height;
    node.scrollTop = Math.min(top, Math.max(node.scrollTop, top + height + this.head.offsetHeight - node.clientHeight));
    const pinned = this.head.firstChild.offsetWidth;
    node.scrollLeft = Math.min(head.offsetLeft - pinned, Math.max(node.scrollLeft, head.offsetLeft + head.offsetWidth - node.clientWidth));
    this.paint();
  }

  // `keepsArrows` if the old text was opened, where the arrows move the caret and not the cell.
  begin(keepsArrows = false) {
    if (this.editing) return;
    this.editing = { id: this.source.id(this.line), was: this.source.text(this.line, this.column), keepsArrows };
    this.box.classList.add("editing");
    const { list } = this.source.columns[this.column];
    if (list) this.box.setAttribute("list", list);
  }

  open() {
    if (!this.isEditable) return;
    this.begin(true);
    this.box.value = this.editing.was;
    // A text box drops line breaks, which is no edit.
    this.editing.opened = this.box.value;
    this.box.select();
  }

  close() {
    this.editing = null;
    this.box.value = "";
    this.box.classList.remove("editing");
    this.box.removeAttribute("list");
  }

  commit() {
    if (!this.editing) return;
    const { id, was, opened } = this.editing;
    const text = this.box.value;
    this.close();
    if (text !== opened && text.trim() !== was) this.source.write(id, this.column, was, text.trim());
  }

  fill(text) {
    const [top, left, bottom, right] = this.range;
    this.source.paste(top, left, Array.from({ length: bottom - top + 1 }, () => Array(right - left + 1).fill(text)));
  }

  onPress(event) {
    const cell = event.target.closest("[data-column]");
    if (!cell) return;
    event.preventDefault();
    this.choose(Number(cell.parentNode.dataset.line), Number(cell.dataset.column), { extend: event.shiftKey });
  }

  onPaste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (this.editing && !/[\t\n]/.test(text)) return;
    event.preventDefault();
    if (!text) return;
    this.close();
    const block = readBlock(text);
    if (block.length === 1 && block[0].length === 1) this.fill(block[0][0]);
    else this.source.paste(...this.range.slice(0, 2), block);
  }

  onCopy(event) {
    if (this.editing) return;
    event.preventDefault();
    const [top, left, bottom, right] = this.range;
    const line = (at) => Array.from({ length: right - left + 1 }, (_, step) => this.source.text(at, left + step));
    event.clipboardData.setData("text/plain", writeBlock(Array.from({ length: bottom - top + 1 }, (_, step) => line(top + step))));
  }

  onKey(event) {
    if (event.isComposing || event.altKey || event.key === "Shift") return;
    const mayLeave = this.mayLeave;
    this.mayLeave = event.key === "Escape" && !this.editing;
    if (event.key === "Tab" ? !mayLeave && this.tab(event.shiftKey ? -1 : 1) : this.act(event)) event.preventDefault();
  }

  // At either end of the grid, as after Escape, Tab leaves it.
  tab(step) {
    const width = this.source.columns.length;
    const at = this.line * width + this.column + step;
    if (at < 0 || at >= this.source.count * width) return false;
    this.choose(Math.floor(at / width), at % width);
    return true;
  }

  // Gives true if the key has a meaning here.
  act({ key, shiftKey, ctrlKey, metaKey }) {
    const isCommand = ctrlKey || metaKey;
    const far = this.source.count + this.source.columns.length;
    const page = Math.floor(this.node.clientHeight / this.height) - 2;
    const move = (down, right, extend = shiftKey) => this.choose(this.line + down, this.column + right, { extend });
    if (key === "Escape") this.close();
    else if (key === "Enter" && this.editing) move(shiftKey ? -1 : 1, 0, false);
    else if (key in MOVES && !this.editing?.keepsArrows) move(...MOVES[key].map((step) => step * (isCommand ? far : 1)));
    else if (this.editing) return false;
    else if (key === "Enter" || key === "F2") this.open();
    else if (key === "Delete" || key === "Backspace") this.fill("");
    else if (key === "PageDown" || key === "PageUp") move(key === "PageUp" ? -page : page, 0);
    else if (key === "Home" || key === "End") move(...[isCommand ? far : 0, far].map((step) => (key === "Home" ? -step : step)));
    else if (isCommand && key.toLowerCase() === "z") this.source.retrace(shiftKey ? "redo" : "undo");
    else if (isCommand && key === "y") this.source.retrace("redo");
    else return false;
    return true;
  }
}
