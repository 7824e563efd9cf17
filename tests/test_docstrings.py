"""The public API's docstrings are whole, and their examples print what they show."""

import doctest
import inspect

import pytest

from tests.surface import documented


def public():
    """Each public function and class, and each public method that the API page lists."""
    found = {}
    for package, names in documented():
        for (name, _), members in names.items():
            thing = getattr(package, name)
            if not callable(thing):
                continue
            found[f"{package.__name__}.{name}"] = thing
            for member in members:
                if callable(getattr(thing, member, None)):
                    found[f"{package.__name__}.{name}.{member}"] = getattr(thing, member)
    return found


PUBLIC = public()


@pytest.mark.parametrize("name", PUBLIC)
def test_an_example_runs(name, demo):
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    assert example.examples
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    said = []
    assert runner.run(example, out=said.append).failed == 0, "".join(said)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_gives_the_parameters_and_the_result(name):
    text = inspect.getdoc(PUBLIC[name])
    if inspect.isclass(PUBLIC[name]):
        assert "Attributes\n---" in text or "Parameters\n---" in text
        return
    signature = inspect.signature(PUBLIC[name])
    parameters = set(signature.parameters) - {"self"}
    assert {parameter for parameter in parameters if parameter not in text} == set()
    if signature.return_annotation != "None":
        assert "Returns\n---" in text
