"""Measured failure rates and repair times as the blocks of a diagram."""

from __future__ import annotations

import math

from bbnrel.errors import InputError, quote
from bbnrel.files.yaml import dump_yaml
from bbnrel.life.frames import records
from bbnrel.maintenance.mtbf import Mtbf

_COMMENT = """Measured failure rates (per running hour) and repair times (hours).
The system below puts every block in series. Change it, or name this file
under blocks_from in a diagram of your own."""


def measured_blocks(result: Mtbf) -> bytes:
    """Give a block diagram file with one block for each asset, all in series.

    No failures do not prove a rate of zero. Such an asset gets the rate at which there is an even
    chance of seeing none, ln 2 / uptime, and the repair time of the fleet.

    Raises:
        InputError: if an asset has no uptime, and so no rate.
    """
    blocks = {}
    for asset in records(result.asset_columns):
        failures, hours = asset["failures"], asset["uptime_hours"]
        if not hours:
            problem = f"{quote(asset['name'])} has no uptime, so it has no failure rate to export"
            raise InputError(problem, mend="Set the window with --since and --until")
        label = f"{failures:,} failure{'' if failures == 1 else 's'} in {hours:,.0f} h"
        mttr = asset["mttr"] if failures else result.total.mttr
        blocks[asset["name"]] = {
            "rate": (failures or math.log(2)) / hours,
            **({} if math.isnan(mttr) else {"mttr": mttr}),
            "label": label if failures else f"{label}; the rate is a 50% upper bound",
        }
    return dump_yaml({"version": 1, "blocks": blocks, "system": "series"}, comment=_COMMENT)
