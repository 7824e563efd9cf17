"""Measured failure rates and repair times as the blocks of a diagram."""

from __future__ import annotations

import math

from bbnrel.errors import InputError, quote
from bbnrel.files.yaml import dump_yaml
from bbnrel.maintenance.mtbf import Mtbf
from bbnrel.options import option
from bbnrel.results.columns import records

_COMMENT = """Measured failure rates (per running hour) and repair times (hours).
The system below puts every block in series. Change it, or name this file
under blocks_from in a diagram of your own."""


def measured_blocks(result: Mtbf) -> bytes:
    """Give a block diagram file with one block for each asset, all in series.

    No failures do not prove a rate of zero. Such an asset gets the rate at which there is an even
    chance of seeing none, ln 2 / uptime, and the repair time of the fleet.

    Parameters
    ----------
    result : Mtbf

    Returns
    -------
    bytes
        The diagram as YAML.

    Raises
    ------
    InputError
        If an asset has no uptime, and so no rate.

    Examples
    --------
    >>> from bbnrel import convert, maintenance
    >>> b"system: series" in convert.measured_blocks(maintenance.analyze_log("downtime.csv"))
    True
    """
    blocks = {}
    for asset in records(result.asset_columns):
        failures, hours = asset["failures"], asset["uptime_hours"]
        if not hours:
            problem = f"{quote(asset['name'])} has no uptime, so it has no failure rate to export"
            mend = f"Set the window with {option('since')} and {option('until')}"
            raise InputError(problem, mend=mend)
        rate, mttr = failures / hours, asset["mttr"]
        label = f"{failures:,} failures in {hours:,.0f} h"
        if failures == 1:
            label = f"1 failure in {hours:,.0f} h"
        elif failures == 0:
            rate, mttr = math.log(2) / hours, result.total.mttr
            label += "; the rate is a 50% upper bound"
        block = {"rate": rate, "mttr": mttr, "label": label}
        if math.isnan(mttr):
            del block["mttr"]
        blocks[asset["name"]] = block
    return dump_yaml({"version": 1, "blocks": blocks, "system": "series"}, comment=_COMMENT)
