// Review: drop the next revision, and see the comparison.
import { html, put } from "../elements.js";
import { answer, button, card, command, dropZone, growing, muted, problem, warnings } from "../parts.js";
import { attempt, post, upload } from "../server.js";
import { goTo } from "./start.js";

function waterfall(bars, unit) {
  const most = Math.max(...bars.flatMap((bar) => [bar.from, bar.to])) || 1;
  const percent = (amount) => `${(100 * amount) / most}%`;
  const line = (bar) => [
    html("dt", {}, bar.name),
    html("dd", {}, html("span", { class: bar.kind, style: { "margin-left": percent(Math.min(bar.from, bar.to)), width: percent(Math.abs(bar.to - bar.from)) } })),
    html("dd", {}, bar.text)];
  return [html("dl", { class: "gauges waterfall" }, bars.map(line)), muted(unit)];
}

function table({ title, headers, numeric, rows, total }) {
  const look = (at) => (numeric[at] ? "number" : null);
  const list = growing(html("tbody"), 12);
  list.show(rows, (cells) => html("tr", {}, cells.map((text, at) => html("td", { class: look(at) ?? (text.length < 14 ? "short" : "prose") }, text))));
  const head = html("thead", {}, html("tr", {}, headers.map((header, at) => html("th", { scope: "col", class: look(at) }, header))));
  return card(title, html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": title }, html("table", {}, head, list.node)), list.more,
    total > rows.length && muted("The page that you can download has more of them."));
}

export function review(node, study) {
  const drop = (file) => attempt(async () => {
    await upload(`${study.path}/revision`, file);
    await refresh();
  });
  const goOn = () => attempt(async () => goTo(await post(`${study.path}/next`), "actions"));

  async function refresh() {
    const data = await study.view("review");
    if (!data || !node.isConnected) return;
    if (!data.revision) {
      put(node, card(null, dropZone("Drop the next revision of this worksheet here", drop), problem(data.refusal),
        muted("Its rows are paired with these by their texts. You see what changed, what the actions achieved, and what is overdue.")));
      return;
    }
    const buttons = html("p", { class: "buttons" },
      button("Download the page", () => study.download("review")), button("Go on with this revision", goOn, { class: "primary" }));
    put(node,
      html("div", { class: "halves", id: "comparison", "data-before": data.before, "data-after": data.after },
        card(null, muted(`Compared with ${data.revision}`), answer(data.answer), warnings(data.warnings), buttons),
        card("Where the change comes from", waterfall(data.bars, data.unit))),
      data.tables.map(table), card(null, dropZone("Drop another revision to compare", drop)), command(data.command));
  }

  return { refresh, drop };
}
