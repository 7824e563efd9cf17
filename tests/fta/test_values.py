"""Laws, arithmetic, deviates and common causes. Six-digit figures are those of SCRAM 0.16.2."""

import math

import pytest
from scipy import stats

from bbnrel import InputError
from bbnrel.fta import MISSION_TIME, CommonCause, Event, Expression, FaultTree, Gate, analyze
from tests.fta.trees import event, floats, gate, group, mef, needs_scram, refs, scram


def alone(value, **parameters):
    given = value if isinstance(value, Event) else Event(value)
    return FaultTree({"top": Gate("or", ["a"])}, {"a": given}, parameters=parameters)


def imperfect(broken, available, coverage, restart, time):
    return 1e-3, 3e-3, 0.02, 100, 50, broken, 10, available, coverage, restart, time


@pytest.mark.parametrize(
    ("law", "arguments", "expected"),
    [
        ("exponential", (1e-3, 1000), 1 - 1 / math.e),
        ("GLM", (0, 1e-3, 0.1, 10), 1 - 0.9937051384116),
        ("GLM", (0.25, 0, 0, 10), 0.25),
        ("Weibull", (100, 2, 50, 150), 1 - 1 / math.e),
        ("Weibull", (100, 2, 50, 20), 0),
        ("Weibull", (1, 500, 0, 1e9), 1),
        ("periodic-test", (1e-3, 100, 50, 250), 0.0951626),
        ("periodic-test", (1e-3, 100, 50, 50), 0.0487706),
        ("periodic-test", (1e-3, 0.02, 100, 50, 270), 0.0882278),
        ("periodic-test", (0.01, 0.01, 100, 50, 1290), 0.583914),
        ("periodic-test", imperfect(0, 0, 1, 0, 155), 0.998794),
        ("periodic-test", imperfect(0.1, 1, 1, 0, 250), 0.201879),
        ("periodic-test", imperfect(0.1, 0, 0.7, 0.2, 290), 0.247809),
        ("lognormal-deviate", (-7, 0.5), 0.0010333),
        ("histogram", (0, 0.1, 0.9, 0.4, 0.3), 0.1),
    ],
)
def test_laws(law, arguments, expected):
    assert analyze(alone(Expression(law, arguments))).probability == pytest.approx(expected, 5e-6)


def applied(tag, *values):
    return f"<{tag}>{floats(*values)}</{tag}>"


@needs_scram
def test_every_operator_as_scram_computes_it(tmp_path):
    unary = "neg abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor not"
    binary = "mod pow eq df lt gt leq geq and or normal-deviate gamma-deviate beta-deviate"
    terms = [
        *(applied(tag, 0.3) for tag in unary.split()),
        *(applied(tag, 3.9, 2.2) for tag in binary.split()),
        *(applied(tag, 7, 2, 3) for tag in ["add", "sub", "mul", "div", "min", "max", "mean"]),
        applied("ite", 0, 1, 2),
        applied("uniform-deviate", 1, 2),
        applied("GLM", 0.1, 0.2, 0.3, 4),
        f"<switch>{applied('case', 0, 1)}{applied('case', 1, 2)}{floats(3)}</switch>",
        '<pi/><int value="2"/><bool value="true"/>',
    ]
    weighted = "".join(f"<mul>{term}{floats(k / 1e5)}</mul>" for k, term in enumerate(terms, 50))
    path = mef(tmp_path, gate("top", refs("a")), event("a", f"<add>{weighted}</add>"))
    assert analyze(path).probability == pytest.approx(scram(path)[0], rel=5e-6)


@pytest.mark.parametrize(
    ("model", "factors", "expected"),
    [
        ("beta-factor", {3: 0.2}, [0.08, 0.02]),
        ("MGL", {2: 0.2, 3: 0.3}, [0.08, 0.007, 0.007, 0.006]),
        ("MGL", {2: 0.2}, [0.08, 0.01, 0.01]),
        ("alpha-factor", {1: 0.8, 2: 0.15, 3: 0.05}, [0.064, 0.012, 0.012, 0.012]),
        ("alpha-factor", {2: 0.2, 1: 0.8}, [0.0666667, 0.0166667, 0.0166667]),
        ("phi-factor", {1: 0.8, 2: 0.15, 3: 0.05}, [0.08, 0.015, 0.015, 0.005]),
    ],
)
def test_common_cause_models(tmp_path, model, factors, expected):
    result = analyze(mef(tmp_path, gate("top", refs("a")), group(model, factors)), cut_sets=9)
    assert [one.probability for one in result.likeliest_cut_sets] == pytest.approx(expected, 5e-6)
    assert result.likeliest_cut_sets[0].events == ("[a]",)


def test_a_common_cause_group_past_the_limit():
    members = [f"m{i}" for i in range(13)]
    groups = {"g": CommonCause("MGL", members, 0.1, [0.1] * 12)}
    with pytest.raises(InputError, match="limit of 5,000 combinations"):
        analyze(FaultTree({"top": Gate("or", members)}, common_causes=groups))


def test_a_branch_that_is_not_taken_may_be_undefined():
    choice = Expression("ite", ["on", Expression("div", [1, "on"]), 0.25])
    assert analyze(alone(choice, on=0)).probability == 0.25
    assert analyze(alone(choice, on=2)).probability == 0.5


def test_a_deep_chain_of_parameters():
    chain = {f"p{i}": f"p{i + 1}" for i in range(3000)}
    assert analyze(alone("p0", **chain, p3000=0.25)).probability == 0.25


def test_mean_of_a_proof_tested_pair_with_a_common_cause():
    single, common = Event.tested(2.25e-6, 8760), Event.tested(2.5e-7, 8760)
    gates = {"top": Gate("or", ["common", Gate("and", ["a", "b"])])}
    result = analyze(
        FaultTree(gates, {"a": single, "b": single, "common": common}), time=26280, curve=2
    )
    assert result.probability == pytest.approx(2.567684786277e-3, rel=1e-11)
    assert result.mean_probability == pytest.approx(1.221589826153e-3, rel=1e-11)
    teeth = [0, *[result.probability, 0] * 2, result.probability]
    assert result.curve.probability.tolist() == pytest.approx(teeth, abs=1e-10)


def test_curve_and_mean_follow_a_short_repair_transient():
    tree, both = alone(Event.repairable(1e-3, 10)), 0.101
    result = analyze(tree, time=100, curve=11)
    assert 1 - result.curve.probability[1] == pytest.approx(0.9937051384116, rel=1e-12)
    assert 1 - result.mean_probability == pytest.approx(0.9910792656803, rel=1e-12)
    mean = 1e-3 / both * (1 - 1 / (both * 1e5))
    assert analyze(tree, time=1e5, curve=2).mean_probability == pytest.approx(mean, rel=1e-8)


def test_too_many_tests_leave_the_mean_out_with_a_warning():
    result = analyze(alone(Event.tested(1e-3, 1)), curve=5)
    assert math.isnan(result.mean_probability)
    assert "too many periodic tests" in str(result.warnings[0])


SIGMA = math.log(3) / stats.norm.ppf(0.95)


@pytest.mark.parametrize(
    ("deviate", "arguments", "law"),
    [
        ("uniform-deviate", (0.1, 0.3), stats.uniform(0.1, 0.2)),
        ("normal-deviate", (0.5, 0.05), stats.norm(0.5, 0.05)),
        ("lognormal-deviate", (-7, 0.5), stats.lognorm(0.5, scale=math.exp(-7))),
        (
            "lognormal-deviate",
            (1e-3, 3, 0.95),
            stats.lognorm(SIGMA, scale=1e-3 * math.exp(-(SIGMA**2) / 2)),
        ),
        ("gamma-deviate", (2, 0.01), stats.gamma(2, scale=0.01)),
        ("beta-deviate", (2, 30), stats.beta(2, 30)),
        (
            "histogram",
            (0, 0.1, 3, 0.4, 1),
            stats.rv_histogram(([3, 1], [0, 0.1, 0.4]), density=False),
        ),
    ],
)
def test_deviates_against_scipy(deviate, arguments, law):
    result = analyze(alone(Expression(deviate, arguments)), samples=20000)
    assert result.probability == pytest.approx(law.mean())
    assert stats.kstest(result.uncertainty.samples, law.cdf).pvalue > 0.01
    assert law.cdf(result.uncertainty.bounds) == pytest.approx([0.025, 0.975], abs=0.004)


def test_events_share_the_draw_of_a_parameter_and_only_that():
    uniform, gates = Expression("uniform-deviate", [0, 1]), {"top": Gate("and", ["a", "b"])}
    for value, mean in (("p", 1 / 3), (uniform, 1 / 4)):
        tree = FaultTree(gates, dict.fromkeys("ab", Event(value)), parameters={"p": uniform})
        assert analyze(tree, samples=20000).uncertainty.mean == pytest.approx(mean, abs=0.006)


def test_the_seed_fixes_the_draws():
    rate = Expression("gamma-deviate", [2, 1e-5])
    tree = alone(Expression("exponential", [rate, MISSION_TIME]))
    one, same, other = (analyze(tree, samples=50, seed=seed).uncertainty for seed in (1, 1, 2))
    assert one.bounds == same.bounds != other.bounds


def test_draws_outside_the_scale_are_clipped_with_a_warning():
    result = analyze(alone(Expression("normal-deviate", [0.01, 0.1])), samples=100)
    assert result.uncertainty.bounds[0] == 0
    assert "draws of 'a' fell outside 0 to 1" in str(result.warnings[0])
