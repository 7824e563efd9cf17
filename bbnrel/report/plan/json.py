"""The JSON keys that the advice on every kind of model has."""

from __future__ import annotations

from bbnrel.decision.plans import Plan
from bbnrel.planning.advice import Advice
from bbnrel.report.writers.json import records


def advice_json(advice: Advice) -> dict[str, object]:
    return {
        "objective": advice.objective,
        "before": advice.before,
        "actions": records(advice.action_table),
        "plan": advice.plan and plan_json(advice.plan),
    }


def plan_json(plan: Plan) -> dict[str, object]:
    return {
        "actions": plan.actions,
        "cost": plan.cost,
        "after": plan.after,
        "drop": plan.drop,
        "reached": plan.reached,
        "gap": plan.gap,
    }
