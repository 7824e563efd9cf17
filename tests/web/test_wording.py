import pytest

from bbnrel.web.wording import as_control


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"detection": "HEADER"}, "the role detection in the list above its column"),
        ({"detection": "none"}, "'Not used' in the list above the detection column"),
        ({"FIELD": "HEADER"}, "the right role in the list above its column"),
    ],
)
def test_advice_on_a_column_names_the_choice_to_make(columns, words):
    assert as_control("columns", columns) == words


def test_the_command_keeps_terms_that_are_refused(hose):
    hose.set("budget", "10")
    hose.set("terms", "force", "Monitor the crimp force")
    view = hose.view("plan")
    assert view["problem"]
    assert "--budget 10 --force" in view["command"]


@pytest.mark.parametrize(("rows", "is_outside"), [(3, False), (80, True)])
def test_redraws_that_miss_the_sheets_figure_are_explained(opened, rows, is_outside):
    # Doubling and halving average to more than 1, and many rows keep close to the average.
    lines = [f"Mode {at},Cause {at},7,5,5" for at in range(rows)]
    study = opened("flat.csv", "\n".join(["Failure mode,Cause,S,O,D", *lines]).encode())
    assert ("own figure lies outside" in " ".join(study.view("sure")["lines"])) == is_outside
