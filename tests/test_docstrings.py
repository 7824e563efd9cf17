"""The examples in the docstrings of the public API run, and print what they show."""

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
                if inspect.isroutine(getattr(thing, member, None)):
                    found[f"{package.__name__}.{name}.{member}"] = getattr(thing, member)
    return found


PUBLIC = public()


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in (PUBLIC[name].__doc__ or "")])
def test_an_example_runs(name, demo):
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    said = []
    assert runner.run(example, out=said.append).failed == 0, "".join(said)
