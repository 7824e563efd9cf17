"""Maintenance planning from a downtime log.

Start with `analyze_log`, for MTBF and availability. Its result stands for the log in `fit_lives`,
`forecast_failures`, `plan_spares` and `plan_maintenance`, which gives intervals and a schedule.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
