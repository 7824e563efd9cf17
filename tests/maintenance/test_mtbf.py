import json
import math
from datetime import datetime, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from bbnrel.errors import InputError
from bbnrel.maintenance import analyze_log, mtbf_from_totals

ZERO = datetime(2024, 1, 1, 0, 30)


def log(stops, until=None, **options):
    """Analyse (asset, start, end, type) with times in hours from ZERO."""
    rows = [
        (asset, ZERO + timedelta(hours=start), ZERO + timedelta(hours=end), kind)
        for asset, start, end, kind in stops
    ]
    if until:
        options |= {"since": ZERO, "until": ZERO + timedelta(hours=until)}
    return analyze_log(pd.DataFrame(rows, columns=["asset", "start", "end", "cause"]), **options)


def test_figures_worked_by_hand():
    stops = [
        ("A", 10, 14, "Jam"),
        ("A", 12, 16, "Leak"),
        ("A", 16, 17, "Jam"),
        ("A", 50, 53, "Leak"),
    ]
    result = log([*stops, ("A", 70, 80, "PM"), ("B", 12, 13, "PM")], until=100)
    a, b = result.assets.itertuples()
    assert (a.failures, a.mttf, a.mttr, a.mtbf, a.availability) == approx((2, 40, 5, 45, 8 / 9))
    assert (b.failures, b.availability, b.rate_lower) == (0, 1, 0)
    assert math.isnan(b.mtbf)
    assert b.rate_upper == approx(-math.log(0.025) / 99)
    assert result.total.mttf == approx((80 + 99) / 2)
    assert result.causes["downtime_hours"].tolist() == [5, 5]


def test_operating_hours_shrink_the_uptime():
    result = log([("A", 10, 14, "Jam")], until=336, hours_per_week=40)
    assert (result.total.mttf, result.total.mtbf) == approx((76, 80))


def test_stops_that_outlast_the_operating_hours_are_reported():
    result = log([("A", 10, 60, "Jam")], until=168, hours_per_week=40)
    assert result.total.uptime_hours == 0
    assert "outlast" in result.warnings[0].problem


def test_a_failure_across_the_start_of_the_window_adds_its_hours_only():
    result = log([("A", -5, 3, "Jam"), ("A", 8, 15, "Jam")], until=10)
    assert (result.total.failures, result.downtime_hours) == (1, 5)


spans = st.tuples(st.sampled_from("AB"), st.integers(0, 40), st.integers(1, 9), st.booleans())


@given(st.lists(spans, min_size=1, max_size=14))
def test_totals_agree_with_marking_each_hour(spans):
    result = log([(a, at, at + n, "Jam" if bad else "PM") for a, at, n, bad in spans], until=60)
    down = {(a, hour) for a, at, n, bad in spans if bad for hour in range(at, at + n)}
    stopped = {(a, hour) for a, at, n, _ in spans for hour in range(at, at + n)}
    begins = sorted((a, hour) for a, hour in down if (a, hour - 1) not in down)
    ages = [sum((a, past) not in stopped for past in range(hour)) for a, hour in begins]
    assert result.total.failures == len(begins)
    assert result.downtime_hours == approx(len(down))
    assert result.causes["downtime_hours"].sum() == approx(len(down))
    assert result.total.uptime_hours == approx(60 * len(result.assets) - len(stopped))
    assert sorted(result.observed.exposure.failure_ages) == approx(sorted(ages))


def test_the_trend_is_laplaces_on_running_hours():
    ages = [50, 80, 90, 95, 97, 99]
    result = log([("A", age + n, age + n + 1, "Jam") for n, age in enumerate(ages)], until=106)
    assert result.laplace.u == approx((sum(ages) / 6 - 50) / (100 / math.sqrt(72)))
    assert result.assets["trend"].tolist() == ["worsening"]


def test_the_failures_that_bound_the_window_do_not_bias_the_trend():
    result = log([("A", at, at + 1, "Jam") for at in range(0, 100, 10)])
    assert result.laplace.u == approx(0, abs=1e-9)


def test_totals_agree_with_a_chi_square_table():
    # χ²(0.05; 14) = 6.571, χ²(0.95; 16) = 26.296 and χ²(0.90; 16) = 23.542.
    total = mtbf_from_totals(10_000, 7, downtime=70, confidence=0.9).total
    bounds = total.mttf_upper, total.mttf_lower, total.mttf_at_least
    assert bounds == approx([20_000 / chi2 for chi2 in (6.571, 26.296, 23.542)], rel=1e-4)
    assert (total.mttr, total.mtbf) == approx((10, 10_070 / 7))


@pytest.mark.parametrize("totals", [(0, 1), (math.nan, 1), (10, -1), (10, 1.5)])
def test_impossible_totals_are_refused(totals):
    with pytest.raises(InputError):
        mtbf_from_totals(*totals)


def test_no_failures_give_a_bound_and_no_estimate(run):
    asset = run("mtbf", "--hours", 8760, "--failures", 0, "--json").json["assets"][0]
    assert (asset["mtbf"], asset["mttf_bounds"][1]) == (None, None)
    assert asset["mttf_at_least"] == approx(8760 / -math.log(0.05))


@pytest.mark.parametrize(
    "words", ["", "--hours 5", "x.csv --failures 1", "--hours 5 --failures 1 --all-stops"]
)
def test_a_log_and_totals_do_not_mix(run, words):
    assert run("mtbf", *words.split()).status == 2


def test_the_summary_fits_a_screen_and_says_what_was_used(run, examples):
    out = run("mtbf", examples / "downtime.csv", "--hours-per-week", 120).out
    assert len(out.splitlines()) <= 23
    assert all(text in out for text in ("Window: 2024-01-01", "120 h a week", "MTBF = MTTF + MTTR"))


def test_blocks_give_the_measured_availability_in_a_diagram(run, examples, tmp_path):
    found = run("mtbf", examples / "downtime.csv", "--json", "-o", tmp_path / "blocks.yaml").json
    expected = math.prod(asset["availability"] for asset in found["assets"])
    assert run("rbd", tmp_path / "blocks.yaml", "--json").json["availability"] == approx(expected)


def test_an_asset_that_never_failed_is_no_perfect_block():
    from bbnrel.convert import measured_blocks

    assert str(math.log(2) / 1000) in measured_blocks(mtbf_from_totals(1000, 0)).decode()


def test_the_page_draws_every_figure_and_keeps_text_as_text(run, csv, tmp_path):
    path = csv("asset,start,downtime h,cause", "<b>$x^$,2024-03-01 08:00,1,<i>", "B,2024-03-09,2,")
    assert run("mtbf", path, "-o", tmp_path / "log.html").status == 0
    page = (tmp_path / "log.html").read_text(encoding="utf-8")
    assert "Failures over time" in page
    assert "<b>$x" not in page


def test_the_corpus_logs(run, corpus):
    for case in json.loads((corpus / "logs" / "expected.json").read_text()):
        named = {k: v if isinstance(v, str) else "+".join(v) for k, v in case["columns"].items()}
        flags = [f"--column={field}={header}" for field, header in named.items()]
        found = run("mtbf", corpus / "logs" / case["file"], "--all-stops", "--json", *flags).json
        assert (found["events"], len(found["assets"])) == (case["events"], case["assets"])
        assert found["downtime_hours"] == approx(case["downtime_hours_merged"], abs=1e-4)
        assert found["total"]["failures"] == case["merged_stops"]
        assert found["lines"]["open"] == case["open_rows"]
        if subset := case.get("subset"):
            starts = subset["rule"].split("starts with ")[1].replace(" or ", ", ").split(", ")
            only = [f"{start}*" for start in starts]
            part = analyze_log(corpus / "logs" / case["file"], columns=named, only=only)
            assert part.downtime_hours == approx(subset["downtime_hours_merged"], abs=1e-4)
            assert part.total.failures == subset["merged_stops"]


def test_the_totals_of_several_assets_are_not_passed_off_as_the_plants(run, demo):
    assert "an average asset, not of all 5" in run("mtbf", "downtime.csv").out
    assert "average asset" not in run("mtbf", "--hours", 1000, "--failures", 4).out
