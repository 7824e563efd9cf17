const { modes, factors } = JSON.parse(byId("data").textContent);
const PICKS = { high: "Worst", between: "In between", low: "Best", unknown: "Not known" };

// `levels` runs from the modes tied with the anchor M down to those tied with Z. Modes are indices.
const answers = factors.map((factor) => ({
  ...factor, picking: false, levels: [[], []], picks: modes.map(() => "between"),
}));
let answer = answers[0];
let dragged = null;
let unsaved = false;

// What was said about saving, and the text to mail, no longer hold.
function changed() {
  unsaved = true;
  tell("");
  byId("fallback").hidden = true;
}

const levelOf = (mode) => answer.levels.findIndex((level) => level.includes(mode));
const leftOut = () => [...modes.keys()].filter((mode) => levelOf(mode) < 0);
const picked = ({ picks }, pick) => [...modes.keys()].filter((mode) => picks[mode] === pick);

// The ranking in the notation that `bbnrel panel` reads, or "" if it says nothing.
function ranking(given) {
  const name = (mode) => `"${modes[mode].name.replace(/["”]/g, "$&$&")}"`;
  const levels = given.picking
    ? ["high", "between", "low"].map((pick) => picked(given, pick).map(name)).filter((level) => level.length)
    : given.levels.map((level) => level.map(name));
  if (levels.length < 2 || !levels.flat().length) return "";
  levels[0].unshift("M");
  levels.at(-1).push("Z");
  return levels.map((level) => level.join(given.picking ? " | " : " = ")).join(" > ");
}

// A whole `place` ties the mode with that level, a half goes between two, and null leaves it out.
function move(mode, place, focus = mode) {
  const levels = answer.levels.map((level) => level.filter((other) => other !== mode));
  if (Number.isInteger(place)) levels[place].push(mode);
  else if (place !== null) levels.splice(Math.ceil(place), 0, [mode]);
  answer.levels = levels.filter((level, at) => level.length || at === 0 || at === levels.length - 1);
  changed();
  draw();
  byId(`mode-${focus}`).focus();
  byId("moved").textContent = `${modes[mode].name}: ${standing(mode)}`;
}

function standing(mode) {
  const at = levelOf(mode);
  if (at < 0) return "left out";
  if (at === 0 || at === answer.levels.length - 1) return `tied with ${at ? answer.least : answer.most}`;
  return `place ${at} of ${answer.levels.length - 2}${answer.levels[at].length > 1 ? ", tied" : ""}`;
}

function step(mode, by) {
  const at = levelOf(mode), last = answer.levels.length - 1;
  const alone = answer.levels[at].length === 1 && at !== 0 && at !== last;
  move(mode, Math.max(0, Math.min(last, at + by * (alone ? 1.5 : 0.5))));
}

function placeLast(mode) {
  const others = leftOut().filter((other) => other !== mode);
  move(mode, answer.levels.length - 1.5, others.find((other) => other > mode) ?? others.at(-1) ?? mode);
}

function about(mode) {
  const { name, details } = modes[mode];
  const lines = answer.details.filter((label) => details[label]).map((label) => `${label}: ${details[label]}`);
  return html("span", { class: "about" }, name, html("small", {}, lines.join(" · ")));
}

function card(mode) {
  const at = levelOf(mode);
  const actions = at < 0
    ? [["Place", "Place last", ["Enter", " ", "ArrowRight"], () => placeLast(mode)]]
    : [
      ["↑", "Move up", ["ArrowUp"], () => step(mode, -1)],
      ["↓", "Move down", ["ArrowDown"], () => step(mode, 1)],
      ["=", "Tie with the one above", ["="], () => move(mode, Math.max(0, at - 1))],
      ["×", "Leave out", ["Delete", "Backspace", "ArrowLeft"], () => move(mode, null)],
    ];
  const keydown = (event) => {
    const sibling = { ArrowUp: "previousSibling", ArrowDown: "nextSibling" }[event.key];
    const action = actions.find(([, , keys]) => keys.includes(event.key))?.[3]
      ?? (sibling && (() => event.currentTarget[sibling]?.focus()));
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
  const dragstart = (event) => {
    dragged = mode;
    event.dataTransfer.setData("application/x-mode", mode);
    event.dataTransfer.effectAllowed = "move";
  };
  const attributes = {
    id: `mode-${mode}`, class: "mode", draggable: "true", tabindex: 0, role: "group",
    "aria-label": `${modes[mode].name}, ${standing(mode)}`, "aria-describedby": "keys",
    keydown, dragstart, dragend: () => { dragged = null; },
  };
  return html("div", attributes, about(mode), actions.map(([sign, title, , act]) => {
    // After the first click of two, another mode's button lies under the pointer.
    const click = (event) => event.detail > 1 || act();
    return html("button", { type: "button", tabindex: -1, title, "aria-label": title, click }, sign);
  }));
}

function dropTarget(node, place) {
  const over = (event) => {
    if (dragged === null) return;
    event.preventDefault();
    node.classList.add("over");
  };
  return fill(node, {
    dragenter: over,
    dragover: over,
    dragleave: () => node.classList.remove("over"),
    drop: (event) => {
      event.preventDefault();
      node.classList.remove("over");
      const mode = dragged;
      dragged = null;
      if (mode !== null) move(mode, place);
    },
  }, []);
}

function drawRanking() {
  const last = answer.levels.length - 1, waiting = leftOut();
  byId("pool").replaceChildren(
    html("h3", {}, `Left out (${waiting.length})`),
    html("p", { class: "muted" }, "Leave here the modes that you do not know."),
    ...waiting.map(card),
  );
  byId("ladder").replaceChildren(...answer.levels.flatMap((level, at) => {
    const [sign, words] = { 0: ["M", answer.most], [last]: ["Z", answer.least] }[at] ?? [at];
    const rung = html("div", { class: words ? "level anchor" : "level" },
      html("b", {}, `${sign}`), html("div", {}, words ? html("p", {}, words) : null, level.map(card)));
    const gap = html("div", { class: "gap" }, last === 1 ? "Drop a mode here" : null);
    return [dropTarget(rung, at), ...(at < last ? [dropTarget(gap, at + 0.5)] : [])];
  }));
}

function drawPicking() {
  const choice = (mode, pick) => html("td", {}, html("input", {
    type: "radio", name: `pick-${mode}`, value: pick, checked: answer.picks[mode] === pick && "",
    "aria-label": `${modes[mode].name}: ${PICKS[pick]}`,
    change: () => {
      answer.picks[mode] = pick;
      changed();
      drawFactors();
    },
  }));
  byId("picking").replaceChildren(
    html("p", { class: "muted" }, `Pick one or more at either end. ${answer.worst}`),
    html("table", {},
      html("thead", {}, html("tr", {}, ["Failure mode", ...Object.values(PICKS)].map((text) => html("th", {}, text)))),
      html("tbody", {}, modes.map((_, mode) =>
        html("tr", {}, html("td", {}, about(mode)), Object.keys(PICKS).map((pick) => choice(mode, pick)))))),
  );
}

function show(chosen) {
  answer = chosen;
  draw();
  byId("question").focus();
}

function drawFactors() {
  byId("factors").replaceChildren(...answers.map((each) =>
    html("button", { type: "button", "aria-pressed": `${each === answer}`, click: () => show(each) },
      each.title, html("small", {}, ranking(each) ? "✓ answered" : "open"))));
}

const inTheOtherWay = () => ranking({ ...answer, picking: !answer.picking });
const otherWay = () => (answer.picking ? "ranking" : "picks");

function draw() {
  const following = answers[answers.indexOf(answer) + 1];
  drawFactors();
  byId("question").textContent = answer.question;
  byId(answer.picking ? "by-pick" : "by-rank").checked = true;
  byId("ranking").hidden = answer.picking;
  byId("picking").hidden = !answer.picking;
  byId("set-aside").hidden = !inTheOtherWay();
  byId("set-aside").textContent = `Your ${otherWay()} will not be saved unless you change back.`;
  byId("next").hidden = !following;
  byId("next").textContent = `Next: ${following?.title}`;
  (answer.picking ? drawPicking : drawRanking)();
}

function tell(text, caution) {
  byId("outcome").textContent = text;
  byId("outcome").className = caution ? "caution" : "";
  if (text) byId("outcome").scrollIntoView({ block: "nearest" });
}

function save() {
  // A spreadsheet would run a cell that starts with one of these signs.
  const rater = byId("rater").value.replace(/^[\s=+\-@#]+/, "").trim();
  const given = answers.filter(ranking);
  if (!rater) {
    tell("Type your name or initials first.", true);
    // The field is at the other end of the page, so the message is shown there too.
    byId("no-name").hidden = false;
    byId("rater").focus();
    return byId("no-name").scrollIntoView({ block: "center" });
  }
  if (!given.length) return tell("Rank or pick at least one failure mode first.", true);
  const cell = (text) => `"${text.replaceAll('"', '""')}"`;
  const lines = given.map((each) => [rater, each.name, ranking(each)].map(cell).join(","));
  const text = ["rater,factor,ranking", ...lines, ""].join("\r\n");
  const file = `answers-${rater.replace(/[^\p{L}\p{N}]+/gu, "-")}.csv`;
  // Without the byte-order mark Excel reads the file in the local code page.
  const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  html("a", { href, download: file }).click();
  byId("text").value = text;
  byId("fallback").hidden = false;
  unsaved = false;
  const open = answers.filter((each) => !given.includes(each)).map((each) => each.name);
  const lacking = open.length ? ` It has no answer on ${open.join(" or ")}; you can add one and save again.` : "";
  return tell(`Saved as ${file}. Mail that file back to whoever sent you this form.${lacking}`, open.length);
}

for (const [id, picking] of [["by-rank", false], ["by-pick", true]]) {
  byId(id).addEventListener("change", () => {
    const given = answer.picking ? "picks" : "ranking";
    const warning = `Only one way of answering is saved. Leave out your ${given} on ${answer.name}?`;
    if (!ranking(answer) || confirm(warning)) {
      answer.picking = picking;
      changed();
    }
    draw();
  });
}
byId("next").addEventListener("click", () => show(answers[answers.indexOf(answer) + 1]));
byId("rater").addEventListener("input", () => {
  byId("no-name").hidden = true;
  changed();
});
byId("save").addEventListener("click", save);
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
dropTarget(byId("pool"), null);
draw();
