// Children that are strings become text nodes, so a user's text is never read as markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== null && value !== false) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child !== null && child !== false));
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const byId = (id) => document.getElementById(id);
const counted = (count, one, many = `${one}s`) =>
  `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;

function shorten(text, length) {
  const letters = Array.from(text.slice(0, 2 * length + 2));
  return letters.length > length ? `${letters.slice(0, length - 1).join("").trimEnd()}…` : text;
}

// Long text is cut, with a button that gives the rest.
function expandable(text, length = 160) {
  if (text.length <= length + 20) return text;
  const part = html("span", {}, shorten(text, length));
  const toggle = () => {
    const open = button.getAttribute("aria-expanded") === "false";
    button.setAttribute("aria-expanded", open);
    button.textContent = open ? "less" : "more";
    part.textContent = open ? text : shorten(text, length);
  };
  const button = html("button", { class: "plain screen", "aria-expanded": "false", click: toggle }, "more");
  return html("span", {}, part, " ", button);
}

// Buttons that zoom a drawing made of elements. Its parent, of the class zoom-view, scrolls.
function zoomButtons(content) {
  const sizes = [0.5, 0.7, 1, 1.4, 2, 2.8];
  const usual = sizes.indexOf(1);
  let step = usual;
  function go(next) {
    step = Math.max(0, Math.min(next, sizes.length - 1));
    content.style.setProperty("--zoom", sizes[step]);
    content.parentElement.classList.toggle("enlarged", step > usual);
  }
  return html("div", { class: "zoom screen" },
    html("button", { "aria-label": "Zoom out", title: "Zoom out", click: () => go(step - 1) }, "−"),
    html("button", { "aria-label": "Zoom in", title: "Zoom in", click: () => go(step + 1) }, "+"),
    html("button", { title: "Fit the width of the page", click: () => go(usual) }, "Fit"));
}
