// The network: a grid of buttons with one line per cause, and the details of the chosen node.
const LARGEST_CPT = 5;
const LISTED = 8;

function networkNodes(study) {
  const { causes, classes } = study;
  const inClass = classes.map(() => []);
  causes.class.forEach((group, cause) => inClass[group].push(cause));
  const through = (members) => (state) => figureThrough(state, members);
  const guessed = (members) => members.some((cause) => causes.suggested[cause]);
  const causeNodes = causes.name.map((name, cause) => ({
    kind: "cause", name, causes: [cause], suggested: causes.suggested[cause], value: (state) => state.priors[cause],
  }));
  const gate = (kind, name, members, parents, link) =>
    ({ kind, name, causes: members, parents, link, value: through(members), suggested: kind === "class" && guessed(members) });
  const causeLink = (state, parent) => state.links[parent.causes[0]];
  const classNodes = classes.map((name, at) =>
    gate("class", name, inClass[at], inClass[at].map((cause) => causeNodes[cause]), causeLink));
  const top = gate("process", study.top, causes.name.map((_, cause) => cause), classNodes, () => 1);

  top.drawn = study.branches.map((branch) => {
    const members = branch.classes.flatMap((at) => inClass[at]);
    const node = branch.classes.length === 1 ? classNodes[branch.classes[0]]
      : gate("class", branch.name, members, branch.classes.map((at) => classNodes[at]), () => 1);
    node.drawn = branch.shown.map((cause) => causeNodes[cause]);
    if (branch.folded.length) {
      node.drawn.push({
        kind: "folded", name: branch.rest, causes: branch.folded, link: causeLink, suggested: guessed(branch.folded),
        parents: branch.folded.map((cause) => causeNodes[cause]),
        value: (state) => state.model.any(branch.folded.map((cause) => state.priors[cause])),
      });
    }
    return node;
  });
  return top;
}

function network(study, baseline) {
  const top = networkNodes(study);
  const lines = sum(top.drawn.map((node) => node.drawn.length));
  const edges = ["causes", "classes"].map((from) =>
    svg("svg", { class: `edges from-${from}`, viewBox: `0 0 1 ${lines}`, preserveAspectRatio: "none", "aria-hidden": "true" }));
  const placed = [];
  let chosen = null;
  let state = baseline;

  function place(node, first, span, target) {
    const button = html("button", {
      class: `node ${node.kind}${node.suggested ? " suggested" : ""}`,
      style: `--first: ${first + 1}; --span: ${span}`, title: shorten(node.name, 300),
      "aria-controls": "detail", click: () => choose(node),
    }, html("span", { class: "name" }, shorten(node.name, 120)), html("span", { class: "chance" }));
    const y = first + span / 2;
    const edge = target === null ? null : svg("path", { d: `M0 ${y}C.55 ${y} .4 ${target} 1 ${target}` });
    if (edge) edges[node.kind === "class" ? 1 : 0].append(edge);
    placed.push({ node, button, edge });
  }

  place(top, 0, lines, null);
  let line = 0;
  for (const group of top.drawn) {
    const middle = line + group.drawn.length / 2;
    place(group, line, group.drawn.length, lines / 2);
    for (const node of group.drawn) place(node, line++, 1, middle);
  }
  byId("network").style.setProperty("--lines", lines);
  byId("network").append(...edges, ...placed.map(({ button }) => button));
  byId("network-tools").append(zoomButtons(byId("network").parentElement));

  function choose(node) {
    chosen = node;
    update(state);
    if (node) byId("detail-title").focus({ preventScroll: true });
    if (node) byId("detail").scrollIntoView({ block: "nearest" });
  }

  function close() {
    const from = placed.find(({ node }) => node === chosen) ?? placed[0];
    choose(null);
    from.button.focus();
  }

  function update(next) {
    state = next;
    for (const { node, button, edge } of placed) {
      const [before, after] = [node.value(baseline), node.value(state)];
      const [was, now] = contrasted(before, after, study.kind);
      const sign = was === now ? "" : after < before ? "▼ " : "▲ ";
      button.lastChild.replaceChildren(html("b", {}, now), sign ? html("small", {}, `${sign}from ${was}`) : "");
      button.dataset.probability = after;
      button.classList.toggle("better", Boolean(sign) && after < before);
      button.classList.toggle("worse", Boolean(sign) && after > before);
      button.setAttribute("aria-pressed", node === chosen);
      const part = Math.min(figureThrough(state, node.causes) / (baseline.top || 1), 1);
      edge?.setAttribute("stroke-width", 1 + 8 * part);
    }
    byId("detail").hidden = !chosen;
    byId("detail").replaceChildren(...(chosen ? detail(study, chosen, state, { choose, close }) : []));
  }

  byId("detail").addEventListener("keydown", (event) => event.key === "Escape" && close());
  return update;
}

// A table whose columns from `firstNumber` on are numbers. It grows on request.
function grid(label, headers, items, cells, firstNumber, most = LISTED) {
  const look = (at) => (at >= firstNumber ? "number" : null);
  const body = html("tbody");
  const more = html("button", { class: "screen", click: () => grow(200) });
  function grow(count) {
    const next = items.slice(body.rows.length, body.rows.length + count);
    body.append(...next.map((item) => html("tr", {}, cells(item).map((cell, at) => html("td", { class: look(at) }, cell)))));
    more.hidden = body.rows.length === items.length;
    more.textContent = `Show more of the ${items.length.toLocaleString("en-US")}`;
  }
  grow(most);
  const head = html("tr", {}, headers.map((header, at) => html("th", { scope: "col", class: look(at) }, header)));
  const table = html("table", {}, html("thead", {}, head), body);
  return [html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, table), more];
}

function rowsOf(study, node, state) {
  const { rows } = study;
  const causes = new Set(node.causes);
  const members = rows.cause.flatMap((cause, row) => (causes.has(cause) ? [row] : []));
  members.sort((a, b) => rows.risk[b] - rows.risk[a] || a - b);
  const rating = (value) => (value === null ? "" : significant(value, 3));
  const acted = members.some((row) => state.left.has(row));
  const cells = (row) => [
    shorten(rows.id[row], 30), expandable(rows.mode[row], 90), expandable(rows.text[row], 90),
    ...rows.ratings[row].map(rating),
    ...(acted ? [state.left.has(row) ? percent(1 - state.left.get(row).residual) : ""] : []),
  ];
  const headers = ["Row", "Failure mode", "Cause", "S", "O", "D", "RPN", ...(acted ? ["Cut by"] : [])];
  return [html("h4", {}, counted(members.length, "row")), ...grid("Rows", headers, members, cells, 3)];
}

function tableOf(study, node, state, choose) {
  const chance = (value) => significant(value, 4);
  const named = (parent) =>
    html("button", { class: "plain", click: () => choose(parent) }, shorten(parent.name, 60));
  // Losses just add up, so there is no table of probabilities.
  if (!state.links) {
    if (!node.parents) return [];
    const parents = [...node.parents].sort((a, b) => b.value(state) - a.value(state));
    const cells = (parent) => [named(parent), written(parent.value(state), study.kind)];
    return [html("h4", {}, "What it is made of"), ...grid("Parts", ["Part", "Loss"], parents, cells, 1)];
  }
  if (!node.parents) {
    const prior = node.value(state);
    const link = `Once present, it fails its class with a chance of ${chance(state.links[node.causes[0]])}.`;
    return [
      html("h4", {}, "Probability table (CPT)"),
      ...grid("CPT", ["Present", "Absent"], [prior], (p) => [chance(p), chance(1 - p)], 0),
      html("p", { class: "muted" }, link),
    ];
  }
  const count = node.parents.length;
  if (count > LARGEST_CPT || node.kind === "folded") {
    const worst = (parent) => figureThrough(state, parent.causes);
    const parents = [...node.parents].sort((a, b) => worst(b) - worst(a));
    const cells = (parent) => [named(parent), written(parent.value(state), study.kind), chance(node.link(state, parent))];
    return [
      html("h4", {}, "What feeds it"),
      ...grid("Links", ["Node", "Probability", "Link"], parents, cells, 1),
      html("p", { class: "muted" }, "A link is the chance that this input alone causes a failure.",
        node.kind === "folded" ? "" : ` The full CPT would have 2 to the power of ${count} lines.`),
    ];
  }
  const cells = (line) => {
    const present = node.parents.map((_, at) => !((line >> (count - 1 - at)) & 1));
    const fails = chanceOfAny(node.parents.map((parent, at) => (present[at] ? node.link(state, parent) : 0)));
    return [...present.map((on) => (on ? html("b", {}, "present") : "absent")), chance(fails)];
  };
  const lines = [...Array(2 ** count).keys()];
  return [
    html("h4", {}, "Conditional probability table (CPT)"),
    ...grid("CPT", [...node.parents.map(named), "Chance of failure"], lines, cells, count),
  ];
}

function detail(study, node, state, { choose, close }) {
  const title = html("h3", { id: "detail-title", tabindex: -1 }, expandable(node.name), `: ${written(node.value(state), study.kind)}`);
  return [
    html("header", {}, title, html("button", { class: "screen", click: close }, "Close")),
    node.suggested ? html("p", { class: "muted" }, "The class was suggested from the wording, which changes no ranking.") : "",
    html("div", { class: "halves" }, html("div", {}, rowsOf(study, node, state)), html("div", {}, tableOf(study, node, state, choose))),
  ];
}
