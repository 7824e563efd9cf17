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

const chanceOfAny = (chances) => probability(sum(chances.map(hazard)));

// Each model gives its causes' figures (`priors`), links and gains, from a sum over their rows.
// `total` makes a figure of gains, and `any` joins the figures of several causes.
const MODELS = {
  share: {
    total: probability,
    any: chanceOfAny,
    causes(study, byCause) {
      const links = study.causes.share;
      const priors = byCause((risk) => risk).map((risk) => Math.min(risk / study.rpnTotal, 1));
      return { priors, links, gains: priors.map((prior, cause) => hazard(prior * links[cause])) };
    },
  },
  occurrence: {
    total: probability,
    any: chanceOfAny,
    causes(study, byCause, left) {
      const occurs = (risk, row) => Math.max(study.rows.occurs[row] * (left.get(row)?.occurs ?? 1), risk);
      const gains = byCause(hazard);
      const priors = byCause((risk, row) => hazard(occurs(risk, row))).map(probability);
      const links = priors.map((prior, cause) => (prior ? Math.min(probability(gains[cause]) / prior, 1) : 0));
      return { priors, links, gains };
    },
  },
  loss: {
    total: (loss) => loss,
    any: sum,
    causes(study, byCause) {
      const losses = byCause((risk) => risk);
      return { priors: losses, links: null, gains: losses };
    },
  },
};

function evaluate(study, actions) {
  const left = strongest(actions);
  const { rows, causes } = study;
  const model = MODELS[study.model];
  const risks = [...rows.risk];
  for (const [row, { residual }] of left) risks[row] *= residual;
  const byCause = (each) => {
    const totals = causes.name.map(() => 0);
    risks.forEach((risk, row) => { totals[rows.cause[row]] += each(risk, row); });
    return totals;
  };
  const { priors, links, gains } = model.causes(study, byCause, left);
  return { model, left, risks, priors, links, gains, top: model.total(sum(gains)) };
}

const figureThrough = (state, causes) => state.model.total(sum(causes.map((cause) => state.gains[cause])));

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
  if (kind === "loss") return significant(value, 3 + more);
  return kind === "ppm" ? `${significant(value * 1e6, 3 + more)} ppm` : percent(value, more);
}

// Two figures with as many digits as it takes to tell them apart.
function contrasted(before, after, kind) {
  const more = [0, 1, 2, 3].find((more) => written(before, kind, more) !== written(after, kind, more)) ?? 0;
  return [written(before, kind, more), written(after, kind, more)];
}
