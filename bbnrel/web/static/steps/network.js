// The network: a column of boxes to a layer, with the edges drawn between the columns.
import { html, svg } from "../elements.js";
import { muted } from "../parts.js";

const middle = (at, count) => (at + 0.5) / count;

function box({ name, now, then, figure }) {
  return html("li", { class: now === then ? "node" : "node better", title: name, "data-figure": figure },
    html("span", { class: "name" }, name),
    html("span", { class: "chance" }, html("b", {}, then), now !== then && html("small", {}, `▼ from ${now}`)));
}

export function network({ layers, edges, caption }) {
  const columns = layers.flatMap(([title, boxes], layer) => {
    const column = html("div", { class: "layer" }, html("h3", {}, title), html("ul", { style: { "--count": boxes.length } }, boxes.map(box)));
    if (layer === layers.length - 1) return [column];
    const paths = edges.filter(([from]) => from === layer).map(([, tail, head, part]) => {
      const [from, to] = [middle(tail, boxes.length), middle(head, layers[layer + 1][1].length)];
      return svg("path", { d: `M0 ${from}C.5 ${from} .5 ${to} 1 ${to}`, "stroke-width": 1 + 14 * Math.min(part, 0.7) });
    });
    return [column, html("div", { class: "edges" }, svg("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": "true" }, paths))];
  });
  const lines = Math.max(...layers.map(([, boxes]) => boxes.length));
  return [html("div", { id: "network", style: { "--lines": lines } }, columns), muted(caption)];
}
