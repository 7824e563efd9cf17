"""The one topological sort: each definition comes after all that it uses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping

from bbnrel.errors import InputError, Place, quote

_SHOWN = 8


class CycleError(InputError):
    """Definitions that use one another. Each of `names` uses the next, and the last the first."""

    names: list[str]


def topological_order(
    starts: Iterable[str],
    uses: Mapping[str, Iterable[object]],
    what: str,
    place_of: Callable[[str], Place],
) -> list[str]:
    """The names that `starts` reach, without recursion. Only keys of `uses` are followed."""
    done: dict[str, None] = {}
    path: dict[str, None] = {}
    walks: list[Iterator[object]] = [iter(starts)]
    while walks:
        for name in walks[-1]:
            if not isinstance(name, str) or name not in uses or name in done:
                continue
            if name in path:
                names = list(path)
                raise _cycle(names[names.index(name) :], what, place_of(names[-1]))
            path[name] = None
            walks.append(iter(uses[name]))
            break
        else:
            walks.pop()
            if path:
                done[path.popitem()[0]] = None
    return list(done)


def _cycle(names: list[str], what: str, place: Place) -> InputError:
    shown = [quote(name) for name in (*names, names[0])]
    if len(shown) > _SHOWN:
        shown[_SHOWN - 3 : -2] = [f"{len(shown) - _SHOWN + 1} more"]
    problem = f"There is a cycle of {what}: {' -> '.join(shown)}"
    error = CycleError(problem, place, "Take one of them out of the one before it")
    error.names = names
    return error
