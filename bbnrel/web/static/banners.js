// Messages that stay in sight on every step until they are settled.
import { byId, html } from "./elements.js";
import { SIGNS, button } from "./parts.js";

const shown = new Map();

export function clearBanner(name) {
  shown.get(name)?.remove();
  shown.delete(name);
}

// `choices` maps a button's label to what it does. Each also takes the banner away.
export function banner(name, text, { level = "error", choices = { Close: () => {} }, details = [] } = {}) {
  const buttons = Object.entries(choices).map(([label, act]) => button(label, () => {
    clearBanner(name);
    act();
  }));
  const node = html("div", { class: `banner ${level}`, "data-banner": name },
    html("div", {}, html("b", {}, `${SIGNS[level]} `), text, details.length && html("ul", {}, details.map((line) => html("li", {}, line)))),
    buttons);
  if (shown.get(name)?.textContent === node.textContent) return;
  clearBanner(name);
  shown.set(name, node);
  byId("banners").append(node);
}
