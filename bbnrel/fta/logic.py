"""Checking a fault tree, and reducing it to the gates and independent events under one top."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from numbers import Integral

from bbnrel.errors import InputError, InputWarning, Place, listing, nearest, quote, wrong_type
from bbnrel.fta.common_cause import expand
from bbnrel.fta.model import GATE_KINDS, Event, Expression, Gate, TreeDefinition, Value
from bbnrel.fta.operators import form_of
from bbnrel.options import option
from bbnrel.ordering import topological_order

_RENAME = "Rename or remove one"


@dataclass(frozen=True)
class Logic:
    """All that the top depends on. Gates and parameters come after those that they use.

    A gate's inputs are names and constants: each nested gate has been given a name, listed in
    `nested`, and each member of a common-cause group has become an OR gate. `fractions` are the
    parameters that must lie between 0 and 1, with what a message calls them.
    """

    top: str
    gates: Mapping[str, Gate]
    events: Mapping[str, Event]
    house_events: Mapping[str, bool]
    parameters: Mapping[str, Value]
    parameter_places: Mapping[str, Place]
    fractions: Mapping[str, str]
    nested: frozenset[str]
    warnings: tuple[InputWarning, ...]


def resolve(tree: TreeDefinition, top: str | None = None) -> Logic:
    """Check the whole tree, and keep what lies under `top`, by default the tree's own."""
    defined = _definitions(tree)
    gates = _flattened(tree.gates, defined)
    nested = frozenset(gates.keys() - tree.gates.keys())
    found = [*tree.warnings]
    for name, gate in gates.items():
        found += _check_gate(name, gate, defined)
    inputs = {name: gate.inputs for name, gate in gates.items()}
    topological_order(gates, inputs, "gates", defined.__getitem__)
    chosen = top or tree.top
    if chosen:
        top = _named_top(chosen, tree.gates)
    else:
        top = _only_top(gates)
    events = {name: tree.event(name) for name in tree.events}
    parameters, places = dict(tree.parameters), dict(tree._parameter_places)
    fractions: dict[str, str] = {}
    for name, group in tree.common_causes.items():
        more = expand(name, group)
        if taken := next((event for event in more.events if event in defined), None):
            raise defined_twice(taken, defined[taken], group.place)
        gates |= more.gates
        inputs |= {member: gate.inputs for member, gate in more.gates.items()}
        events |= more.events
        parameters |= more.parameters
        fractions |= more.fractions
        places |= dict.fromkeys(more.parameters, group.place)
    gates = {
        name: gates[name] for name in topological_order([top], inputs, "gates", defined.__getitem__)
    }
    used = {name for gate in gates.values() for name in gate.inputs}
    if not chosen:
        idle = [name for name in tree.events if name not in used]
        groups = (group.members for group in tree.common_causes.values())
        idle += [name for members in groups if used.isdisjoint(members) for name in members]
        found += _unused(idle, defined)
    needed = _needed_parameters(events, used, parameters, places)
    return Logic(
        top=top,
        gates=gates,
        events={name: event for name, event in events.items() if name in used},
        house_events={name: bool(on) for name, on in tree.house_events.items() if name in used},
        parameters={name: parameters[name] for name in needed},
        parameter_places=places,
        fractions=fractions,
        nested=nested,
        warnings=tuple(found),
    )


def defined_twice(name: str, first: Place, second: Place, mend: str = _RENAME) -> InputError:
    where = str(first)
    if first.file == second.file:
        where = first.spot
    problem = f"{quote(name)} is defined twice"
    if where and first != second:
        problem += f", also at {where}"
    if not any(second):
        return InputError(problem, first, mend)
    return InputError(problem, second, mend)


def _definitions(tree: TreeDefinition) -> dict[str, Place]:
    defined = {}
    for name, gate in tree.gates.items():
        if not isinstance(gate, Gate):
            raise wrong_type(
                f"The gate {quote(name)}", gate, "a Gate, as in Gate('or', ['a', 'b'])"
            )
        defined[name] = gate.place

    def add(name: str, place: Place, mend: str = _RENAME) -> None:
        if name in defined:
            raise defined_twice(name, defined[name], place, mend)
        defined[name] = place

    for name in tree.events:
        add(name, tree.event(name).place)
    for name in tree.house_events:
        add(name, Place())
    for group in tree.common_causes.values():
        for name in dict.fromkeys(group.members):
            add(name, group.place, "A group defines its members, so remove the other definition")
    return defined


def _flattened(given: Mapping[str, Gate], defined: dict[str, Place]) -> dict[str, Gate]:
    """Name the nested gates after their owner, and add them to `defined`."""
    gates = dict(given)
    names: dict[int, str] = {}
    for owner, outer in given.items():
        waiting, number = [(owner, outer)], 0
        for name, gate in waiting:
            nested = [part for part in gate.inputs if isinstance(part, Gate)]
            for part in nested:
                while id(part) not in names:
                    number += 1
                    fresh = f"{owner}-{number}"
                    if fresh not in defined:
                        names[id(part)] = fresh
                        defined[fresh] = part.place
                        gates[fresh] = part
                        waiting.append((fresh, part))
            if nested:
                inputs = [names[id(p)] if isinstance(p, Gate) else p for p in gate.inputs]
                gates[name] = replace(gate, inputs=inputs)
    return gates


def _check_gate(name: str, gate: Gate, defined: Mapping[str, Place]) -> list[InputWarning]:
    def fault(problem: str, mend: str) -> InputError:
        return InputError(f"The gate {quote(name)} {problem}", gate.place, mend)

    kind, count = gate.kind, len(gate.inputs)
    if kind not in GATE_KINDS:
        raise fault(f"is of the unknown kind {quote(kind)}", nearest(str(kind), GATE_KINDS))
    if not count or isinstance(gate.inputs, str):
        raise fault("has no list of inputs", "Name the events or gates that feed it")
    if kind == "not" and count > 1:
        raise fault(f"is a NOT with {count} inputs", "Give it one, or make it a NOR or a NAND")
    if kind != "atleast" and gate.k is not None:
        raise fault(f"is of the kind {quote(kind)}, which has no k", "Make it an atleast gate")
    if kind == "atleast" and not (isinstance(gate.k, Integral) and 0 <= gate.k <= count):
        mend = f"Ask for a whole number from 1 to {count}, or add inputs"
        raise fault(f"asks for at least {gate.k} of {count} inputs", mend)
    names = [part for part in gate.inputs if not isinstance(part, bool)]
    for part in names:
        if part not in defined:
            mend = nearest(str(part), defined)
            raise fault(f"uses {quote(part)}, which is not defined", mend)
    if len(set(names)) == len(names):
        return []
    problem = f"lists {quote(Counter(names).most_common(1)[0][0])} more than once"
    if kind in ("atleast", "xor"):
        raise fault(problem, "Give each input a name of its own")
    return [InputWarning(f"The gate {quote(name)} {problem}", gate.place, "It counts once")]


def _named_top(top: str, gates: Mapping[str, Gate]) -> str:
    if top in gates:
        return top
    # A private gate's full name starts with those of its containers.
    private = [name for name in gates if name.endswith(f".{top}")]
    if len(private) == 1:
        return private[0]
    if gates:
        file = next(iter(gates.values())).place.file
    else:
        file = ""
    raise InputError(f"There is no gate {quote(top)}", Place(file), nearest(top, private or gates))


def _only_top(gates: Mapping[str, Gate]) -> str:
    used = {name for gate in gates.values() for name in gate.inputs}
    tops = [name for name in gates if name not in used]
    if len(tops) == 1:
        return tops[0]
    if not tops:
        raise InputError("The model has no gate", mend="Define the top event as a gate")
    file = gates[tops[0]].place.file
    spots = ((name, gates[name].place) for name in tops)
    shown = [
        f"{quote(name)} ({place.spot if place.file == file else place})".removesuffix(" ()")
        for name, place in spots
    ]
    problem = f"There are {len(tops)} possible top events: {listing(shown)}"
    raise InputError(problem, Place(file), f"Choose one with {option('top')}")


def _unused(names: list[str], defined: Mapping[str, Place]) -> list[InputWarning]:
    if not names:
        return []
    problem = f"No gate uses {listing([quote(name) for name in names])}"
    return [InputWarning(problem, defined[names[0]], "An event outside the tree has no effect")]


def _needed_parameters(
    events: Mapping[str, Event],
    used: set[str | Gate | bool],
    parameters: Mapping[str, Value],
    places: Mapping[str, Place],
) -> list[str]:
    """Check every expression, and order the parameters that the used events need."""

    def place_of(name: str) -> Place:
        return places.get(name, Place())

    def names_in(value: Value | None, place: Place) -> list[str]:
        names = [part for part in parts_of([value]) if isinstance(part, str)]
        for name in names:
            if name not in parameters:
                mend = nearest(name, parameters) or "Define it, or give a number"
                raise InputError(f"The parameter {quote(name)} is not defined", place, mend)
        return names

    uses = {name: names_in(value, place_of(name)) for name, value in parameters.items()}
    topological_order(parameters, uses, "parameters", place_of)
    wanted = []
    for name, event in events.items():
        value = event.probability
        if isinstance(value, str | Expression):
            names = names_in(value, event.place)
            if name in used:
                wanted += names
        elif value is not None and not 0 <= value <= 1:
            raise off_scale(f"The probability of {quote(name)}", value, event.place)
    return topological_order(wanted, uses, "parameters", place_of)


def off_scale(what: str, value: float, place: Place) -> InputError:
    return InputError(f"{what} is {value:.10g}", place, "It must lie between 0 and 1")


def parts_of(values: Iterable[Value | None]) -> Iterator[str | Expression]:
    """Every expression, checked for its form, and every parameter's name within the values."""
    waiting = list(values)
    while waiting:
        value = waiting.pop()
        if isinstance(value, Expression):
            form_of(value.operator, value.arguments, value.place)
            waiting += value.arguments
        if isinstance(value, str | Expression):
            yield value
