"""Plants with crews and capacities worked out the slow way, from their definition alone."""

import itertools
import math

import numpy as np

from bbnrel.rbd import AtLeast, Graph, Series, Standby


def carried(diagram, member, failed, running=None):
    """What a member carries. `running` maps a standby group's first block to the one that runs."""
    if isinstance(member, str):
        if member in diagram.groups:
            return carried(diagram, diagram.groups[member], failed, running)
        return 0 if member in failed else diagram.blocks[member].capacity or 1
    if isinstance(member, Standby):
        runner = running[member.members[0]]
        return 0 if runner is None else carried(diagram, runner, failed)
    if isinstance(member, Graph):
        reached = {"in"}
        for _ in member.edges:
            reached |= {b for a, b in member.edges if a in reached and b not in failed}
        return int("out" in reached)
    outputs = [carried(diagram, each, failed, running) for each in member.members]
    if isinstance(member, Series):
        return min(outputs)
    if isinstance(member, AtLeast) and sum(output > 0 for output in outputs) < member.k:
        return 0
    return sum(outputs)


def solved(diagram, first_failure=True):
    """Unavailability, lost output, frequency and time to first failure, by dense matrices."""
    aging = [name for name, block in diagram.blocks.items() if block.mttf]
    fixed = [name for name in diagram.blocks if name not in aging]
    states = [frozenset(s) for n in range(len(aging) + 1) for s in itertools.combinations(aging, n)]
    index = {state: number for number, state in enumerate(states)}
    rates = np.zeros((len(states), len(states)))
    for state in states:
        for name in set(aging) - state:
            rates[index[state], index[state | {name}]] = 1 / diagram.blocks[name].mttf
        for name in [name for name in aging if name in state][: diagram.crews]:
            rates[index[state], index[state - {name}]] = 1 / diagram.blocks[name].mttr
    generator = rates - np.diag(rates.sum(axis=1))
    balance = generator.T.copy()
    balance[0] = 1
    chances = np.linalg.solve(balance, np.eye(len(states))[0])
    down = lost = frequency = 0
    for sound in itertools.product((False, True), repeat=len(fixed)):
        dead = {name for name, works in zip(fixed, sound, strict=True) if not works}
        weight = math.prod(abs((n in dead) - diagram.blocks[n].reliability) for n in fixed)
        output = np.array([min(1, carried(diagram, diagram.system, s | dead)) for s in states])
        up = output > 0
        down += weight * chances[~up].sum()
        lost += weight * chances @ (1 - output)
        frequency += weight * chances[up] @ rates[up][:, ~up].sum(axis=1)
    if not first_failure:
        return down, lost
    if up.all():
        return down, lost, frequency, math.inf
    first = np.linalg.solve(-generator[up][:, up], np.ones(up.sum()))[0]
    return down, lost, frequency, first


def simulated(diagram, hours, seed):
    """One run, event by event. Each part keeps its own remaining life and repair work.

    Gives the shares of time down and of output lost or, with no `hours`, when it first stops.
    """
    random = np.random.default_rng(seed)
    draw, chance = random.exponential, random.random
    blocks = diagram.blocks
    parts = [(name, copy) for name, block in blocks.items() for copy in range(block.quantity)]
    life = {part: draw(blocks[part[0]].mttf) for part in parts}
    work = {}
    groups = [group for group in diagram.groups.values() if isinstance(group, Standby)]
    group_of = {name: group for group in groups for name in group.members}
    running = {group.members[0]: group.members[0] for group in groups}
    now = down = lost = 0
    while True:
        output = min(1, carried(diagram, diagram.system, {name for name, _ in work}, running))
        if hours is None and not output:
            return now
        if hours is not None and now >= hours:
            return down / now, lost / now
        in_repair = [part for part in parts if part in work][: diagram.crews]
        aging = [p for p in life if p[0] not in group_of or p[0] in running.values()]
        step, part = min([(work[p], p) for p in in_repair] + [(life[p], p) for p in aging])
        now, down, lost = now + step, down + step * (not output), lost + step * (1 - output)
        for each in in_repair:
            work[each] -= step
        for each in aging:
            life[each] -= step
        name, group = part[0], group_of.get(part[0])
        if part in work:
            del work[part]
            life[part] = draw(blocks[name].mttf)
            if group and running[group.members[0]] is None:
                running[group.members[0]] = name
        else:
            del life[part]
            work[part] = draw(blocks[name].mttr)
            if group:
                spares = [m for m in group.members if (m, 0) not in work]
                takes_over = spares and chance() < group.switch
                running[group.members[0]] = spares[0] if takes_over else None
