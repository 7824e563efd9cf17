// What several steps show alike.
import { counted, html, put, whole } from "./elements.js";

export const card = (title, ...children) => html("section", { class: "card" }, title && html("h2", {}, title), children);
export const muted = (...text) => html("p", { class: "muted" }, text);
export const button = (label, click, attributes = {}) => html("button", { type: "button", click, ...attributes }, label);
export const answer = (lines) => lines.map((line, at) => html("p", { class: at ? null : "lead" }, line));
export const problem = (text) => text && html("p", { class: "caution problem" }, html("b", {}, "✖ "), text);

// A sign and a word, so that no level rests on its colour.
export const SIGNS = { error: "✖", warning: "▲", advice: "●", note: "●" };
export const level = (name) => html("span", { class: `level ${name}` }, `${SIGNS[name]} ${name}`);
export const critical = () => html("span", { class: "level error" }, "◆ critical");

export function warnings(texts) {
  if (!texts.length) return null;
  return html("details", { class: "caution" },
    html("summary", {}, `▲ ${counted(texts.length, "warning")}: ${texts[0]}`),
    html("ul", {}, texts.map((text) => html("li", {}, text))));
}

export function command(text) {
  const copy = button("Copy", async () => {
    await navigator.clipboard.writeText(text);
    copy.textContent = "Copied";
  }, { "data-focus": "copy" });
  return html("section", { class: "command" },
    html("span", { class: "muted" }, "The same in a terminal, in the study's folder:"), html("code", { id: "command" }, text), copy);
}

// A list that begins short and grows on request. It stays as long when it is shown anew.
export function growing(node, first) {
  let most = first;
  const more = html("p", { class: "more" });
  function show(items, draw) {
    const grow = () => {
      most += 200;
      show(items, draw);
    };
    put(node, items.slice(0, most).map(draw));
    put(more, items.length > most && button(`Show more of the ${whole(items.length)}`, grow, { "data-focus": "more" }));
  }
  return { node, more, show };
}

// The whole window takes a drop, so the zone only has to say so and offer the keyboard's way.
export function dropZone(title, take, ...others) {
  const input = html("input", {
    type: "file", hidden: "",
    change: () => {
      const [file] = input.files;
      if (file) take(file);
      input.value = "";
    },
  });
  return html("div", { class: "drop" },
    html("p", { class: "lead" }, title),
    muted("Excel, LibreOffice, CSV or Markdown. Your file is copied, and never changed."),
    html("p", { class: "buttons" }, button("Choose a file…", () => input.click(), { class: "primary" }), others), input);
}
