import pytest


@pytest.mark.parametrize(
    ("command", "table"),
    [
        ("maintain", "asset,cost_preventive,cost_corrective\nPress brake 501,100,2000\n"),
        ("spares", "part,cause,lead_time\nValve,Hydraulic valve sticks,30 days\n"),
    ],
)
def test_a_log_in_place_of_the_table_gets_advice_that_works(run, demo, command, table):
    refused = run(command, "downtime.csv")
    assert refused.status == 2
    assert "give it as --log" in refused.err
    (demo / "table.csv").write_text(table)
    assert run(command, "table.csv", "--log", "downtime.csv").status == 0


@pytest.mark.parametrize("command", ["maintain", "spares"])
def test_another_table_is_not_called_a_log(run, demo, command):
    refused = run(command, "hose.csv")
    assert refused.status == 2
    assert "downtime log" not in refused.err


def test_a_log_in_place_of_a_diagram_gets_advice_that_works(run, demo):
    assert "`bbnrel mtbf LOG -o blocks.yaml`" in run("rbd", "downtime.csv").err
    run("mtbf", "downtime.csv", "-o", "blocks.yaml")
    assert run("rbd", "blocks.yaml").status == 0


def test_a_cause_that_is_only_part_of_the_logs_text_gets_advice_that_works(run, demo):
    table = "part,cause,lead_time\nHolder,Torch holder cracked,9 days\nValve,{},9 days\n"
    (demo / "table.csv").write_text(table.format("sticks"))
    assert "* is any text" in run("spares", "table.csv", "--log", "downtime.csv").err
    (demo / "table.csv").write_text(table.format("*sticks"))
    assert "no asset or cause" not in run("spares", "table.csv", "--log", "downtime.csv").err
