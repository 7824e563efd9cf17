// The curve of best plans, and the budget that is typed or slid along it.
const PLOT = { left: 64, right: 388, top: 10, bottom: 128 };

function roundSteps(low, high, count) {
  const rough = (high - low) / count || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

// Sums of costs are rounded in their last digits.
const affordable = (cost, budget) => cost <= budget * (1 + 1e-12);

// Draws the curve, and gives the function that puts the mark on it.
function drawCurve(study) {
  const plans = study.curve;
  const last = plans.at(-1);
  const figures = plans.flatMap((plan) => [plan.top, plan.critical ?? plan.top]);
  const margin = (Math.max(...figures) - Math.min(...figures)) * 0.08;
  const [low, high] = [Math.max(Math.min(...figures) - margin, 0), Math.max(...figures) + margin];
  const x = (cost) => PLOT.left + (PLOT.right - PLOT.left) * cost / (last.cost || 1);
  const y = (top) => PLOT.bottom - (PLOT.bottom - PLOT.top) * (top - low) / (high - low);
  const steps = (figure) => plans.map((plan, at) => `${at ? "H" : "M"}${x(plan.cost)}${at ? "V" : " "}${y(plan[figure])}`).join("");
  const compact = (value) =>
    value.toLocaleString("en-US", { notation: value >= 1e4 ? "compact" : "standard", maximumSignificantDigits: 6 });
  const level = {
    ppm: (top) => `${compact(top * 1e6)} ppm`,
    percent: (top) => `${significant(top * 100, 6)}%`,
    loss: compact,
  }[study.kind];
  const mark = svg("circle", { r: 5 });
  byId("curve").append(
    ...roundSteps(low, high, 6).flatMap((top) => [
      svg("path", { class: "rule", d: `M${PLOT.left} ${y(top)}H${PLOT.right}` }),
      svg("text", { x: PLOT.left - 9, y: y(top) + 4, "text-anchor": "end" }, level(top)),
    ]),
    ...roundSteps(0, last.cost, 5).map((cost) =>
      svg("text", { x: x(cost), y: PLOT.bottom + 15, "text-anchor": x(cost) > 382 ? "end" : "middle" }, last.cost >= 1e5 ? compact(cost) : money(cost))),
    svg("text", { x: PLOT.left - 9, y: PLOT.bottom + 15, "text-anchor": "end" }, "Cost"),
    svg("path", { class: "best", d: steps("top") }),
    last.critical === null ? "" : svg("path", { class: "best critical", d: steps("critical") }),
    mark,
  );
  return function placeMark(cost, top) {
    mark.setAttribute("cx", x(Math.min(cost, last.cost)));
    mark.setAttribute("cy", y(Math.max(low, Math.min(top, high))));
  };
}

// `tick(actions, budget)` shows a choice, and `remember()` puts it in the address.
function budgetControls(study, tick, remember) {
  const plans = study.curve;
  const placeMark = drawCurve(study);
  const slider = byId("budget");
  const typed = byId("budget-amount");
  const bestWithin = (amount) => plans.findLastIndex((plan) => affordable(plan.cost, amount));
  let at = 0;
  let current = new Set();
  let typing = false;

  function go(to) {
    const plan = plans[Math.max(0, Math.min(to, plans.length - 1))];
    tick(plan.actions, plan.cost || null);
  }

  slider.max = plans.at(-1).cost;
  slider.addEventListener("input", () => go(bestWithin(slider.valueAsNumber)));
  // A browser allows only so many changes of the address, fewer than a drag makes.
  for (const name of ["change", "pointerup", "keyup"]) slider.addEventListener(name, remember);
  slider.addEventListener("keydown", (event) => {
    const leap = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10, Home: -Infinity, End: Infinity }[event.key];
    if (!leap) return;
    event.preventDefault();
    go(at + leap);
  });
  typed.addEventListener("input", () => {
    const amount = typed.valueAsNumber;
    typing = true;
    // Forced actions are in every plan, even where they alone pass the budget.
    if (amount >= 0) tick(plans[Math.max(0, bestWithin(amount))].actions, amount);
    else tick(current, null);
    typing = false;
    remember();
  });

  function describe(plan, budget, leaves) {
    let amount = plan.cost;
    if (budget !== null && plans[bestWithin(budget)] === plan) amount = budget;
    if (!plan.actions.length && !amount) return "Type or slide a budget to tick the best plan for it.";
    let holds = `has ${counted(plan.actions.length, "action")}`;
    if (amount > plan.cost) holds += `, costs ${money(plan.cost)}`;
    const proven = study.complete || amount === plan.cost || amount === study.budget || plan === plans.at(-1);
    if (!proven) {
      return `Of the plans on this page, the best for ${money(amount)} ${holds} and leaves ${leaves}. `
        + "A report made with this budget may find a better one.";
    }
    const gap = plan.gap ? `, to within ${percent(plan.gap)},` : "";
    return `The best plan for ${money(amount)}${gap} ${holds} and leaves ${leaves}.`;
  }

  // Ticks made by hand are set against the best plan that the same money buys.
  return function update(ticked, cost, top, budget) {
    current = ticked;
    const own = plans.findIndex((plan) => sameSet(plan.actions, ticked));
    at = own;
    if (own < 0) at = Math.max(0, bestWithin(cost));
    const plan = plans[at];
    const [yours, best] = contrasted(top, plan.top, study.kind);
    slider.value = Math.min(plan.cost, budget ?? Infinity);
    slider.setAttribute("aria-valuetext", `${money(plan.cost)}, leaving ${best}`);
    if (!typing) typed.value = budget === null ? "" : Number(budget.toPrecision(12));
    placeMark(cost, top);
    let note = `Yours leaves ${yours}.`;
    if (own >= 0) note = describe(plan, budget, best);
    else if (plan.critical !== null) note += ` With safety first, the plan for ${money(plan.cost)} leaves ${best}.`;
    else if (plan.top < top && yours !== best) note += ` The best plan for ${money(plan.cost)} leaves ${best}.`;
    byId("budget-note").textContent = note;
  };
}
