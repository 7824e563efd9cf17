// The bar with a plan's figures, which the steps Actions and Plan share.
import { counted, html, put } from "../elements.js";

const item = (id, title, value, note) => html("div", {}, html("dt", {}, title), html("dd", {}, html("span", { id }, value), note && html("small", {}, ` ${note}`)));

export const scoreBar = () => html("dl", { class: "score", "aria-live": "polite", "aria-atomic": "true" });

export function showScore(node, { score, has_plan: hasPlan, critical_left: left, critical_count: count, estimated, problem }) {
  const now = item("figure", `${score.subject} now`, score.now, score.unit);
  const critical = item("critical-left", hasPlan ? "Critical rows left" : "Critical rows with no remedy", count ? String(left) : "None", count ? `of ${count}` : "is critical");
  Object.assign(node.dataset, { before: score.before, after: score.after ?? "" });
  node.removeAttribute("aria-busy");
  if (!hasPlan) {
    put(node, now, item("cut", "The plan", problem ? "None" : "No budget yet"), item("cost", "Estimated", counted(estimated, "action")), critical);
    return;
  }
  put(node,
    item("figure", score.subject, `${score.now} → ${score.then}`, score.unit),
    item("cut", "The plan buys", `▼ ${score.cut}`, `with ${counted(score.count, "action")}`),
    item("cost", "It costs", score.cost, `of ${score.budget}`), critical);
}

export function showNoScore(node, text) {
  node.dataset.after = "";
  node.removeAttribute("aria-busy");
  put(node, item("figure", "The plan", text));
}
