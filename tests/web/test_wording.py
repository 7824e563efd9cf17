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
