"""Decide what to fix first, from an FMEA worksheet, a downtime log or a model of the system.

Start with `plan("fmea.xlsx", budget=5000)`. `analyze` studies a worksheet's causes in a Bayesian
network, `check` audits it, and `compare` reviews two revisions. For a downtime log, start with
`maintenance.analyze_log`.

The other methods have a package each: `bbn`, `fta`, `rbd`, `markov`, `life`, `maintenance`,
`ratings` and `scenario`. `report.save(result, "page.html")` writes any result as a page, a workbook
or a picture, and the `report.plot_...` functions draw it.
"""

import lazy_loader

__version__ = "1.1.0"

# Each stub lists what its package exports. Nothing is imported until it is used.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# The commands whose functions go by another name.
_FUNCTIONS = {
    "mtbf": "maintenance.analyze_log",
    "forecast": "maintenance.forecast_failures",
    "maintain": "maintenance.plan_maintenance",
    "spares": "maintenance.plan_spares",
    "classify": "fmea.classify",
    "template": "fmea.blank_form",
    "concordance": "ratings.concordance",
    "kitting": "ratings.kitting",
    "panel": "ratings.panel",
    "rate": "ratings.rate",
    "save": "report.save",
}


def __getattr__(name: str) -> object:
    if name in _FUNCTIONS:
        raise AttributeError(f"There is no bbnrel.{name}. Use bbnrel.{_FUNCTIONS[name]}")
    return _load(name)
