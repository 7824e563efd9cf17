// Sorting, filtering and paging. Only the rows in view are in the document.
const FIRST_ROWS = 20;
const MORE_ROWS = 200;
const PRINTED_ROWS = 50;
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
const folded = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

function listing(section) {
  const { total, columns } = JSON.parse(section.querySelector("script").textContent);
  const headers = [...section.querySelectorAll("th")];
  const order = columns[0].texts.map((_, row) => row);
  const classes = columns.map(({ texts, values }) => {
    if (values) return "number";
    const length = (text) => text.length * (/[\u2e80-\ud7ff]/.test(text) ? 2 : 1);
    const longest = texts.slice(0, MORE_ROWS).reduce((most, text) => Math.max(most, length(text)), 0);
    return longest > 60 ? "prose wordy" : texts.some((text) => length(text) > 18) ? "prose" : "short";
  });
  let limit = FIRST_ROWS;
  let lines = null;

  const search = html("input", { type: "search", placeholder: "Filter the rows", "aria-label": "Filter the rows" });
  const count = html("output", { class: "muted" });
  const more = html("button");

  function matching() {
    const words = folded(search.value).split(/\s+/).filter(Boolean);
    if (!words.length) return order;
    lines ??= columns[0].texts.map((_, row) => folded(columns.map(({ texts }) => texts[row]).join(" ")));
    return order.filter((row) => words.every((word) => lines[row].includes(word)));
  }

  function draw(most = limit) {
    const rows = matching();
    const shown = rows.length <= most + 10 ? rows : rows.slice(0, most);
    const cell = (row) => ({ texts }, at) => html("td", { class: classes[at] }, expandable(texts[row]));
    section.querySelector("tbody").replaceChildren(...shown.map((row) => html("tr", {}, columns.map(cell(row)))));
    const of = shown.length < rows.length ? `The first ${shown.length.toLocaleString("en-US")} of ` : "";
    const filtered = rows === order ? "" : ` matching “${search.value.trim()}”`;
    const cut = total > order.length ? `. The workbook holds all ${counted(total, "row")}` : "";
    count.textContent = `${of}${counted(rows.length, "row")}${filtered}${cut}`;
    more.hidden = shown.length === rows.length;
    more.textContent = rows.length <= limit + MORE_ROWS + 10 ? "Show all" : `Show ${MORE_ROWS} more`;
  }

  function sort(at) {
    const { texts } = columns[at];
    // Numbers sort largest first, and grades worst first.
    const values = columns[at].values ?? columns[at].grades;
    const was = headers[at].getAttribute("aria-sort");
    const down = was ? was === "ascending" : Boolean(values);
    headers.forEach((header) => header.removeAttribute("aria-sort"));
    headers[at].setAttribute("aria-sort", down ? "descending" : "ascending");
    const empty = (row) => (values ? values[row] === null : texts[row] === "");
    const compare = values ? (a, b) => values[a] - values[b] : (a, b) => collator.compare(texts[a], texts[b]);
    order.sort((a, b) => empty(a) - empty(b) || (down ? compare(b, a) : compare(a, b)) || a - b);
    draw();
  }

  if (order.length > 1) {
    headers.forEach((header, at) =>
      header.replaceChildren(html("button", { title: "Sort", click: () => sort(at) }, header.textContent)));
  }
  if (order.length > 10) {
    section.querySelector(".scroll").before(html("div", { class: "controls" }, search, count));
    section.append(html("div", { class: "controls" }, more));
  }
  section.classList.toggle("crowded", columns.length + classes.filter((name) => name.startsWith("prose")).length > 15);
  search.addEventListener("input", () => { limit = FIRST_ROWS; draw(); });
  more.addEventListener("click", () => { limit += MORE_ROWS; draw(); });
  addEventListener("beforeprint", () => draw(Math.max(limit, PRINTED_ROWS)));
  addEventListener("afterprint", () => draw());
  draw();
}

document.querySelectorAll(".listing").forEach(listing);
