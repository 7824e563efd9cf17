// The chain network: choose an effect or a mode, and see the paths that lead to it.
const FIRST_CAUSES = 10;
const SEARCH_FROM = 15;

// Each cause stands beside the first of its failures, so that few arrows cross.
function chainLines(view, count) {
  const paths = view.paths.filter(([cause]) => cause < count);
  const beside = new Map();
  const placed = new Set();
  for (const [cause, failure] of paths) {
    if (!beside.has(failure)) beside.set(failure, []);
    if (!placed.has(cause)) beside.get(failure).push(cause);
    placed.add(cause);
  }
  const [causes, failures] = [new Map(), new Map()];
  let lines = 0;
  for (const [failure, own] of beside) {
    const span = Math.max(own.length, 1);
    own.forEach((cause, at) => causes.set(cause, [lines + at, 1]));
    failures.set(failure, [lines, span]);
    lines += span;
  }
  lines = Math.max(lines, view.ends.length);
  const height = (end) => Math.min(...paths.filter((path) => path[2] === end).map((path) => failures.get(path[1])[0]), lines);
  const order = [...view.ends.keys()].sort((a, b) => height(a) - height(b));
  const edge = (at) => Math.floor((at * lines) / order.length);
  const ends = new Map(order.map((end, at) => [end, [edge(at), edge(at + 1) - edge(at)]]));
  return { paths, lines, layers: [causes, failures, ends] };
}

function chainPicture(view, count) {
  const { paths, lines, layers } = chainLines(view, count);
  const parts = [];
  const light = (lit) => parts.forEach(({ element, on }) => element.classList.toggle("dim", Boolean(lit) && !on.some((path) => lit.includes(path))));

  const arrows = [0, 1].map((layer) => {
    const sheet = svg("svg", { class: `chain-arrows after-${layer}`, viewBox: `0 0 1 ${lines}`, preserveAspectRatio: "none", "aria-hidden": "true" });
    const pairs = new Map();
    for (const path of paths) {
      const key = `${path[layer]} ${path[layer + 1]}`;
      pairs.set(key, [...(pairs.get(key) ?? []), path]);
    }
    for (const on of pairs.values()) {
      const [from, to] = [layer, layer + 1].map((at) => layers[at].get(on[0][at])).map(([first, span]) => first + span / 2);
      const weight = [...new Set(on.map(([cause]) => cause))].reduce((total, cause) => total + view.causes[cause].chance, 0);
      const element = svg("path", { d: `M0 ${from}C.55 ${from} .4 ${to} 1 ${to}`, "stroke-width": 1 + 6 * Math.min(weight, 1) });
      sheet.append(element);
      parts.push({ element, on });
    }
    return sheet;
  });

  function box(layer, at) {
    const item = [view.causes, view.failures, view.ends][layer][at];
    const [first, span] = layers[layer].get(at);
    const on = paths.filter((path) => path[layer] === at);
    const [enter, leave] = [() => light(on), () => light(null)];
    const element = html("div", {
      class: `chain-box layer-${layer}${item.next ? " next" : ""}`, style: `--first: ${first + 1}; --span: ${span}`, tabindex: 0,
      title: shorten([item.name, item.note].filter(Boolean).join("\n"), 600), mouseenter: enter, focus: enter, mouseleave: leave, blur: leave,
    }, html("span", {}, html("span", { class: "name" }, shorten(item.name, 200)), html("small", {}, shorten(item.note, 120))),
    layer === 0 && html("b", {}, item.figure, Boolean(item.next) && html("small", {}, "check next")));
    parts.push({ element, on });
    return element;
  }

  // In the order of an indented list, which is what a narrow screen shows.
  const boxes = [...layers[2].keys()].map((end) => box(2, end));
  for (const [failure, [first, span]] of layers[1]) {
    const own = [...layers[0]].filter(([, [line]]) => line >= first && line < first + span);
    boxes.push(box(1, failure), ...own.map(([cause]) => box(0, cause)));
  }
  return html("div", { class: "chain-grid", style: `--lines: ${lines}` }, arrows, boxes);
}

// Fills `element`, and may be called again with other data.
function chainDrawing(element, { views, omitted }) {
  if (!views.length) {
    element.replaceChildren(html("p", { class: "muted" }, "The worksheet names no failure mode or effect."));
    return;
  }
  const select = html("select", { change: () => draw(FIRST_CAUSES) });
  const search = html("input", { type: "search", class: "screen", placeholder: "Filter the list", "aria-label": "Filter the effects and modes", input: list });
  const picture = html("div");
  const foot = html("p", { class: "muted", "aria-live": "polite" });
  const heads = html("div", { class: "chain-heads", "aria-hidden": "true" }, ["Cause, and its chance if this is seen", "Failure", "Seen"].map((text) => html("span", {}, text)));
  const content = html("div", {}, heads, picture);

  function list() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const groups = new Map();
    views.forEach(({ group, title }, at) => {
      if (!words.every((word) => title.toLowerCase().includes(word))) return;
      if (!groups.has(group)) groups.set(group, html("optgroup", { label: group }));
      groups.get(group).append(html("option", { value: at }, shorten(title, 110)));
    });
    select.replaceChildren(...groups.values());
    draw(FIRST_CAUSES);
  }

  function draw(count) {
    const view = select.value === "" ? null : views[select.value];
    content.hidden = !view;
    if (!view) {
      foot.textContent = "No effect or mode holds these words.";
      return;
    }
    picture.replaceChildren(chainPicture(view, count));
    const hidden = Math.max(view.causes.length - count, 0);
    const notes = ["A thicker arrow comes from a likelier cause. Point at a box to follow its paths."];
    if (!view.causes.length) notes[0] = "By the worksheet's ratings, no cause leads here.";
    if (hidden + view.omitted) notes.push(`Not drawn: ${counted(hidden + view.omitted, "less likely cause")}.`);
    if (view.cut) notes.push("A cause with very many failures shows only its first.");
    if (omitted) notes.push(`The list leaves out ${omitted.toLocaleString("en-US")} less severe modes and effects.`);
    const more = html("button", { class: "plain screen", click: () => { draw(Infinity); select.focus({ preventScroll: true }); } }, `Draw ${hidden} more`);
    foot.replaceChildren(notes.join(" "), " ", hidden ? more : "");
  }

  search.hidden = views.length <= SEARCH_FROM;
  element.replaceChildren(
    html("div", { class: "chain-choice" }, html("label", {}, "Paths to ", select), search, zoomButtons(content)),
    html("div", { class: "zoom-view" }, content), foot);
  list();
}
