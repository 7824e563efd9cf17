// The arithmetic of bbnrel.process.model, so that a tick needs no Python.
const SURE = 50;
const hazard = (chance) => Math.min(-Math.log1p(-Math.min(chance, 1)), SURE);
const probability = (total) => -Math.expm1(-total);
const sum = (values) => values.reduce((total, value) => total + value, 0);

// What the chosen actions leave of each row's risk and occurrence. The strongest counts.
function strongest(actions) {
  const left = new Map();
  for (const { rows, residual, occurs } of actions) {
    rows.forEach((row, at) => {
      const held = left.get(row);
      if (!held || (residual[at] - held.residual || occurs[at] - held.occurs) < 0) left.set(row, { residual: residual[at], occurs: occurs[at] });
    });
  }
  return left;
}

function evaluate(study, actions) {
  const left = strongest(actions);
  const { rows, causes } = study;
  const risks = rows.risk.map((risk, row) => risk * (left.get(row)?.residual ?? 1));
  const byCause = (each) => {
    const totals = causes.name.map(() => 0);
    risks.forEach((risk, row) => { totals[rows.cause[row]] += each(risk, row); });
    return totals;
  };
  let priors, links, hazards;
  if (study.model === "share") {
    links = causes.share;
    priors = byCause((risk) => risk).map((risk) => Math.min(risk / study.rpnTotal, 1));
    hazards = priors.map((prior, cause) => hazard(prior * links[cause]));
  } else {
    const occurs = (risk, row) => Math.max(rows.occurs[row] * (left.get(row)?.occurs ?? 1), risk);
    hazards = byCause(hazard);
    priors = byCause((risk, row) => hazard(occurs(risk, row))).map(probability);
    links = priors.map((prior, cause) => (prior ? Math.min(probability(hazards[cause]) / prior, 1) : 0));
  }
  return { left, risks, priors, links, hazards, top: probability(sum(hazards)) };
}

const chanceOfAny = (chances) => probability(sum(chances.map(hazard)));
const chanceThrough = (state, causes) => probability(sum(causes.map((cause) => state.hazards[cause])));

// Numbers are written as bbnrel.report.formats writes them.
const fixed = (value, digits) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
const significant = (value, digits) =>
  (value && Math.abs(value) < 1e-4 ? value.toExponential(1) : value.toLocaleString("en-US", {
    maximumSignificantDigits: Math.max(digits, Math.min(21, Math.floor(Math.log10(Math.abs(value) || 1)) + 1)),
  }));
const money = (value) => fixed(value, 2).replace(/\.00$/, "");

function percent(value, more = 0) {
  const size = Math.abs(value);
  if (size === 0 || size === 1) return `${value * 100}%`;
  if (size < 0.001) return `${significant(value * 100, 2 + more)}%`;
  const near = size > 0.99 && size < 1 ? Math.min(12, -1 - Math.floor(Math.log10(1 - size))) : 0;
  return `${fixed(value * 100, (near || (size < 0.09995 ? 2 : 1)) + more)}%`;
}

function written(value, kind, more = 0) {
  return kind === "ppm" ? `${significant(value * 1e6, 3 + more)} ppm` : percent(value, more);
}

// Two figures with as many digits as it takes to tell them apart.
function contrasted(before, after, kind) {
  const more = [0, 1, 2, 3].find((more) => written(before, kind, more) !== written(after, kind, more)) ?? 0;
  return [written(before, kind, more), written(after, kind, more)];
}
