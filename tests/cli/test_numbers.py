"""A number in a flag may be written as the output writes it, in every command."""

import shlex

import pytest


@pytest.mark.parametrize(
    ("command", "plain", "as_printed"),
    [
        ("spares spares.csv --fill-rate", "0.999", "99.9%"),
        ("spares spares.csv --budget", "8000", "8k"),
        ("life bearings.csv --confidence", "0.9", "90%"),
        ("life bearings.csv --b-life", "5", "5%"),
        ("life bearings.csv --time", "3000", "3,000"),
        ("fta press.yaml --time", "4380", "4,380"),
        ("fta press.yaml --samples 50 --confidence", "0.8", "80 %"),
        ("rbd pumps.yaml --time", "2000.5", "2,000.5"),
        ("plan press.yaml --time", "4380", "4,380"),
        ("markov compressor.yaml --time", "8760", "8,760"),
        ("maintain wear-parts.csv --start 2027-01-04 --reliability", "0.9", "90%"),
        ("forecast downtime.csv --horizon", "2190", "2,190"),
        ("update fmea.csv --log downtime.csv --volume", "60000", "60,000"),
        ("mtbf --failures 7 --hours", "10000", "10,000"),
    ],
)
def test_both_spellings_give_one_result(run, demo, command, plain, as_printed):
    arguments = [*shlex.split(command), as_printed, "--json"]
    assert run(*arguments).json == run(*shlex.split(command), plain, "--json").json


@pytest.mark.parametrize("time", ["5m", "1,5", "0,500", "50%", "2 days"])
def test_a_time_that_could_mean_two_things_is_refused(run, demo, time):
    outcome = run("rbd", "pumps.yaml", "--time", time)
    assert outcome.status == 2
    assert "Write it as 8760" in outcome.err
