// Shows the step that the address names, as in #/hose/plan.
import { clearBanner } from "./banners.js";
import { byId, html, put } from "./elements.js";
import { actions } from "./steps/actions.js";
import { check } from "./steps/check.js";
import { diagnose } from "./steps/diagnose.js";
import { open } from "./steps/open.js";
import { plan } from "./steps/plan.js";
import { review } from "./steps/review.js";
import { openFile, start } from "./steps/start.js";
import { Study } from "./study.js";
import { watch } from "./watch.js";

// A step fills its node, and gives `refresh`. It may also give `leave`, and `drop` for a file.
const STEPS = new Map(Object.entries({ open, check, actions, plan, diagnose, review }));
const links = [...document.querySelectorAll("nav a")];
const studies = new Map();
let study = null;
let step = null;

function route() {
  step?.leave?.();
  ["refusal", "download", "paste", "undone"].forEach(clearBanner);
  const [, id, named] = location.hash.split("/").map(decodeURIComponent);
  const name = id && STEPS.has(named) ? named : "open";
  if (study) study.onChange = () => {};
  if (id && !studies.has(id)) studies.set(id, new Study(id));
  study = studies.get(id) ?? null;
  for (const link of links) {
    if (study) link.href = study.link(link.dataset.step);
    else link.removeAttribute("href");
    link.setAttribute("aria-current", link.dataset.step === name && "step");
  }
  const node = html("div", { class: `step ${study ? name : "start"}` });
  put(byId("step"), node);
  scrollTo(0, 0);
  step = study ? STEPS.get(name)(node, study) : start(node);
  if (study) study.onChange = step.refresh;
  (study ?? step).refresh();
}

addEventListener("hashchange", () => {
  byId("step").focus({ preventScroll: true });
  route();
});

addEventListener("keydown", (event) => {
  const digit = /^Digit([1-6])$/.exec(event.code);
  // On a Mac, Alt and a digit type a sign such as €.
  if (study && digit && event.altKey && !event.ctrlKey && (event.key === digit[1] || !event.target.matches("input"))) {
    event.preventDefault();
    location.hash = links[digit[1] - 1].hash;
  }
});

// What stands half typed in a box is sent first, and the browser asks while anything is unsaved.
addEventListener("beforeunload", (event) => {
  step?.leave?.();
  if ([...studies.values()].some((each) => each.unsaved.length)) event.preventDefault();
});

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  const [file] = event.dataTransfer.files;
  if (!file) return;
  event.preventDefault();
  (step.drop ?? openFile)(file);
});

if (!location.hash && document.body.dataset.first) {
  history.replaceState(null, "", new Study(document.body.dataset.first).link("open"));
}
route();
watch(() => study, () => step.leave?.());
