// Before a study is open: drop a worksheet, try the example, or go on with an earlier study.
import { byId, html, put } from "../elements.js";
import { button, card, dropZone, muted } from "../parts.js";
import { attempt, get, post, upload } from "../server.js";

const PATH = [
  ["Open", "See how your sheet was read."],
  ["Check", "Settle what an auditor would find."],
  ["Actions", "Type costs, ratings, owners and dates."],
  ["Plan", "Get the best actions for the budget."],
  ["Diagnose", "Trace a complaint to its cause."],
  ["Review", "Compare the next revision."],
];

const link = (id, step) => `#/${encodeURIComponent(id)}/${step}`;

export function goTo({ study }, step = "open") {
  location.hash = link(study, step);
}

export const openFile = (file) => attempt(async () => goTo(await upload("studies", file)));

export function start(node) {
  const earlier = html("div");
  const example = (label, kind) => button(label, () => attempt(async () => goTo(await post("example", { kind }))));
  document.title = "bbnrel workbench";
  byId("title").textContent = "workbench";
  byId("saved").textContent = "";
  put(node,
    card(null, dropZone("Drop an FMEA worksheet here", openFile, example("Try the example", "ready"), example("Try one that needs work", "rough"))),
    html("ol", { class: "path" }, PATH.map(([name, text]) => html("li", {}, html("b", {}, name), text))),
    earlier);

  const line = ({ id, name, changed, budget }) => html("tr", {},
    html("td", {}, html("a", { href: link(id, budget ? "plan" : "open") }, name)),
    html("td", {}, changed), html("td", { class: "number" }, budget), html("td", {}, id));

  const refresh = () => attempt(async () => {
    const { folder, studies } = await get("studies");
    if (!node.isConnected) return;
    byId("folder").textContent = `Kept in ${folder}`;
    const head = html("tr", {}, html("th", {}, "Worksheet"), html("th", {}, "Last changed"), html("th", { class: "number" }, "Budget"), html("th", {}, "Folder"));
    put(earlier, card("Earlier studies",
      studies.length ? html("table", { id: "studies" }, html("thead", {}, head), html("tbody", {}, studies.map(line))) : muted("There are none yet.")));
  });
  return { refresh };
}
