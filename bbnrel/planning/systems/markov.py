"""Actions on a Markov model: on its transitions, its proof test or its builder's settings."""

from __future__ import annotations

import inspect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from bbnrel.decision.actions import Change
from bbnrel.errors import InputError, check_range
from bbnrel.markov import builders
from bbnrel.markov.chain import Chain, Vector, build_chain
from bbnrel.markov.elimination import dense_stationary
from bbnrel.markov.model import LARGEST_NUMBER, SMALLEST_NUMBER, MarkovModel
from bbnrel.markov.moments import naming_file_of, up_and_down
from bbnrel.markov.trajectory import Trajectory, long_run
from bbnrel.options import option
from bbnrel.planning.systems import system
from bbnrel.planning.systems.system import VALUE, Changes, System, refusal

_COUNTS = ("k", "n", "crews")
_INTERVAL = "interval"
_SMALL_CHAIN = 100


def transition_name(tail: str, head: str) -> str:
    return f"{tail} -> {head}"


class MarkovSystem(System):
    """Every resolved change has one key, VALUE: a setting, or a transition's rate."""

    kind, target_words = "Markov model", "transition or parameter"
    model: MarkovModel

    def __init__(self, model: MarkovModel, time: float | None) -> None:
        check_range(option("time"), time, LARGEST_NUMBER)
        chain, warnings = build_chain(model)
        self.model, self.title, self.sources = model, model.name, model.sources
        self.warnings = (*model.warnings, *warnings)
        self._builder, self._settings = builders.settings_of(model) or ("", {})
        self._rates = _rates_of(model)
        self._time: float | None = None
        self._dense_rates = _if_small_and_connected(chain)
        self.objective, self.figure = "unavailability", "the long-run unavailability"
        if model.proof_test:
            self.objective = self.figure = "PFDavg"
        elif self._figure_of(chain) < 1:
            self.is_time_share = True
        elif time is None:
            problem = "The system ends up down for good, so no action changes its long run"
            mend = f"Add its repairs, or give {option('time')} to plan for a mission"
            raise InputError(problem, model.place_of("transitions"), mend)
        else:
            self._time, self.objective = time, "unreliability"
            self.figure = f"the unreliability over {time:,.6g} {model.time_unit}"
        if time is not None and self._time is None:
            self.notes = (f"The plan is for the long run, so {option('time')} changes nothing.",)

    @cached_property
    def _parameters(self) -> list[str]:
        if self._builder:
            return list(inspect.signature(builders.BUILDERS[self._builder]).parameters)
        if self.model.proof_test:
            return [_INTERVAL]
        return []

    @cached_property
    def _whole(self) -> list[str]:
        """The name under which the file holds the parameters."""
        if self._builder:
            return [self._builder]
        if self.model.proof_test:
            return ["proof_test"]
        return []

    @cached_property
    def targets(self) -> Sequence[str]:
        return [*self._parameters, *self._whole, *self._rates]

    def resolved(self, change: Change) -> list[Change]:
        change = replace(change, target=self.target_of(change))
        if change.target in self._rates:
            found = [_on_transition(change)]
        else:
            found = self._on_parameters(change)
        build_chain(self.improved({one.target: one for one in found}))
        return found

    def _on_parameters(self, change: Change) -> list[Change]:
        target, values = change.target, dict(change.values)
        if target in self._whole:
            system.check_keys(change, self._parameters)
            target = self._parameters[0]
            if self._builder:
                target = "rate"
        else:
            system.check_keys(change, [VALUE, *self._parameters])
            system.check_one_of(change, (VALUE, target))
            if VALUE in values:
                values[target] = values.pop(VALUE)
        if self._builder and change.target in ("n", "crews", self._builder) and change.copies:
            values.setdefault(change.target.replace(self._builder, "n"), change.copies)
        else:
            system.check_no_copies(change, "Set the number of units, as in n=3")
        change = replace(change, values=values)
        system.check_one_of(change, ("rate", "mttf"))
        for key in ("mttf", _INTERVAL):
            system.check_value(change, key, SMALLEST_NUMBER, LARGEST_NUMBER)
        if "mttf" in values:
            values["rate"] = 1 / values.pop("mttf")
        if any(values.get(key, 0) % 1 for key in _COUNTS):
            raise refusal(change, "is given a count with decimals", "Give a whole number")
        found = {
            key: Change(key, {VALUE: value}, place=change.place) for key, value in values.items()
        }
        if change.efficiency is not None:
            if target == "mttf":
                target = "rate"
            if target in (*_COUNTS, "switch"):
                raise refusal(change, "cannot have an efficiency", f"Set it, as in {target}=1")
            own = found.get(target, Change(target, place=change.place))
            found[target] = replace(own, efficiency=change.efficiency)
        return list(found.values())

    def improved(self, changes: Changes) -> MarkovModel:
        model = self.model
        settings = {name: change for name, change in changes.items() if name not in self._rates}
        if settings and self._builder:
            model = self._rebuilt(settings)
        elif settings and (test := model.proof_test):
            interval = _changed(test.interval, settings[_INTERVAL])
            if not interval:
                raise refusal(settings[_INTERVAL], "cannot be 0", "Give a lower efficiency")
            model = replace(model, proof_test=replace(test, interval=interval))
        if len(settings) == len(changes):
            return model
        rates: dict[tuple[str, str], float] = {}
        for tail, head, rate in model.transitions:
            rates[tail, head] = rates.get((tail, head), 0.0) + rate
        for pair, rate in rates.items():
            if change := changes.get(transition_name(*pair)):
                rates[pair] = _changed(rate, change)
        return replace(model, transitions=[(*pair, rate) for pair, rate in rates.items()])

    @cached_property
    def _has_builders_name(self) -> bool:
        """Such a name, as in "1 out of 2", must change with the settings."""
        return self.model.name == builders.BUILDERS[self._builder](**self._settings).name

    def _rebuilt(self, changes: Changes) -> MarkovModel:
        settings: dict[str, Any] = dict(self._settings)
        for key, change in changes.items():
            if settings.get(key) is None and not change.values:
                raise refusal(change, "has no value to scale", f"Set one, as in {key}=8")
            settings[key] = _changed(settings.get(key) or 0, change)
            if key in _COUNTS:
                settings[key] = int(settings[key])
        try:
            built = builders.BUILDERS[self._builder](**settings)
        except builders.SettingError as error:
            culprit = changes.get(error.key) or list(changes.values())[-1]
            raise InputError(error.problem, culprit.place, error.mend) from None
        own = {key: getattr(built, key) for key in (*builders.BUILT, "_built")}
        if self._has_builders_name:
            own["name"] = built.name
        return replace(self.model, **own)

    def solve(self, changes: Changes) -> float:
        if self._dense_rates is not None and changes.keys() <= self._rates.keys():
            rates = self._dense_rates.copy()
            for name, change in changes.items():
                rates[self._cells[name]] = _changed(self._rates[name], change)
            # With no transition gone, every state still leads to every other.
            if rates[self._dense_rates > 0].all():
                return float(dense_stationary(rates)[len(self.model.up) :].sum())
        return self._figure_of(build_chain(self.improved(changes))[0])

    @cached_property
    def _cells(self) -> dict[str, tuple[int, int]]:
        index = {state: at for at, state in enumerate(self.model.state_names)}
        return {
            transition_name(tail, head): (index[tail], index[head])
            for tail, head, _ in self.model.transitions
        }

    def _figure_of(self, chain: Chain) -> float:
        with naming_file_of(self.model):
            if self._time is None:
                return up_and_down(long_run(chain).probabilities, chain.ups)[1]
            path = Trajectory(chain.until_failure())
            path.advance(self._time)
            return float(path.now[-1])

    def usual_changes(self) -> Iterator[tuple[str, Change]]:
        if self.model.proof_test:
            half = {VALUE: system.tidy(self.model.proof_test.interval / 2)}
            yield "Halve the test interval", Change(_INTERVAL, half)
        if self._builder:
            yield from self._usual_settings()
            return
        # A transition leads away from the start, or towards it. The first kind is a failure.
        distance = self._distances()
        for tail, head in dict.fromkeys((tail, head) for tail, head, _ in self.model.transitions):
            name = transition_name(tail, head)
            if not self._rates[name] or tail not in distance:
                continue
            if distance[head] >= distance[tail]:
                yield f"Halve the rate of {name}", Change(name, efficiency=0.5)
            else:
                half = {"mean_time": system.tidy(0.5 / self._rates[name])}
                yield f"Halve the time of {name}", Change(name, half)

    def _distances(self) -> dict[str, tuple[bool, int]]:
        """Whether each state is down, and in how many steps it is reached from the start."""
        heads: dict[str, list[str]] = {}
        for tail, head, _ in self.model.transitions:
            heads.setdefault(tail, []).append(head)
        start = self.model.start or self.model.up[0]
        if not isinstance(start, str):
            start = max(start, key=start.__getitem__)
        order, steps = [start], {start: 0}
        for state in order:
            for head in heads.get(state, ()):
                if head not in steps:
                    steps[head] = steps[state] + 1
                    order.append(head)
        down = set(self.model.down)
        return {state: (state in down, count) for state, count in steps.items()}

    def _usual_settings(self) -> Iterator[tuple[str, Change]]:
        settings = self._settings
        yield "Halve the failures of each unit", Change("rate", efficiency=0.5)
        if settings.get("mttr"):
            half = system.tidy(settings["mttr"] / 2)
            yield "Halve the repair time", Change("mttr", {"mttr": half})
        if settings.get("beta"):
            yield "Halve the common-cause share", Change("beta", efficiency=0.5)
        if settings["n"] < builders.MAX_CHANNELS:
            yield "One more unit", Change("n", {"n": settings["n"] + 1})
        if settings.get("crews"):
            yield "One more repair crew", Change("crews", {"crews": settings["crews"] + 1})


def _if_small_and_connected(chain: Chain) -> Vector | None:
    """Such a chain's long run is found many times faster without sparse matrices."""
    if chain.test is not None or not 1 < len(chain.start) <= _SMALL_CHAIN:
        return None
    if connected_components(chain.rates, connection="strong")[0] > 1:
        return None
    return np.asarray(chain.rates.toarray())


def _rates_of(model: MarkovModel) -> dict[str, float]:
    rates: dict[str, float] = {}
    for tail, head, rate in model.transitions:
        name = transition_name(tail, head)
        rates[name] = rates.get(name, 0.0) + rate
    return rates


def _on_transition(change: Change) -> Change:
    system.check_no_copies(change, "Add the states of a second unit to the model, or use a builder")
    system.check_keys(change, ("rate", "mean_time"))
    system.check_one_of(change, ("rate", "mean_time"))
    system.check_value(change, "mean_time", SMALLEST_NUMBER, LARGEST_NUMBER)
    if change.values.get("rate"):
        system.check_value(change, "rate", SMALLEST_NUMBER, LARGEST_NUMBER)
    if "mean_time" in change.values:
        return replace(change, values={VALUE: 1 / change.values["mean_time"]})
    return system.without_key(change)


def _changed(value: float, change: Change) -> float:
    return system.tidy(change.values.get(VALUE, value) * system.remaining(change))
