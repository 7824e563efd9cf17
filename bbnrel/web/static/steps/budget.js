// The budget: a box and a slider, under the curve of what each budget buys.
import { html, put, svg, whole } from "../elements.js";

// How long the budget may move before it is sent.
const TYPING_MS = 250;
const SLIDING_MS = 60;

// A round step of which the slider has some hundreds.
const stepFor = (most) => 10 ** Math.floor(Math.log10(most / 100));

export function budgetControl(study, onMove) {
  let timer = null;
  let [most, curve] = [0, []];

  function send() {
    if (timer === null) return;
    clearTimeout(timer);
    timer = null;
    study.set("budget", box.value.trim());
    onMove();
  }

  const box = html("input", {
    type: "text", id: "budget", inputmode: "decimal", autocomplete: "off", placeholder: "Amount", change: send,
    input: () => {
      clearTimeout(timer);
      timer = setTimeout(send, TYPING_MS);
    },
  });
  const slider = html("input", {
    type: "range", id: "slider", min: 0, "aria-label": "Slide the budget", change: send,
    input: () => {
      box.value = slider.value;
      timer ??= setTimeout(send, SLIDING_MS);
      draw();
    },
  });
  const picture = svg("svg", { id: "curve", viewBox: "0 0 1 1", preserveAspectRatio: "none", role: "img", "aria-label": "What each budget buys" });
  const [caption, end] = [html("span"), html("span")];
  const node = html("div", { class: "budget" },
    html("label", {}, html("b", {}, "Budget"), box),
    html("div", { class: "slide" }, picture, slider, html("p", { class: "muted ends" }, html("span", {}, "0"), caption, end)));

  function draw() {
    const points = curve.filter(([cost]) => cost <= most);
    const best = Math.max(...points.map(([, left]) => 1 - left), 1e-12);
    const steps = (limit) => `M0 1${points.filter(([cost]) => cost <= limit).map(([cost, left]) => `H${cost / most}V${1 - (1 - left) / best}`).join("")}H${limit / most}`;
    const hasDips = points.some(([, left], at) => at && left > points[at - 1][1]);
    caption.textContent = `${points.length ? "What each budget buys" : ""}${hasDips ? ". It dips where critical rows take the money" : ""}`;
    put(picture, most > 0 && points.length && [
      svg("path", { class: "bought", d: `${steps(Number(slider.value))}V1Z` }), svg("path", { class: "best", d: steps(most) })]);
  }

  function show(plan) {
    if (timer !== null) return;
    // The slider keeps its length while it is held, though the budget may have set that.
    const wanted = Math.max(plan.all_cost, plan.budget ?? 0, slider.matches(":active") ? most : 0);
    const step = stepFor(wanted || 100);
    most = Math.ceil(wanted / step) * step;
    Object.assign(slider, { max: most, step, disabled: !most });
    if (!study.queue.length) slider.value = plan.budget ?? 0;
    end.textContent = whole(most);
    if (box.value.trim() !== study.settings.budget) box.value = study.settings.budget;
    draw();
  }

  function showCurve(points) {
    curve = points;
    draw();
  }

  return { node, show, showCurve, send };
}
