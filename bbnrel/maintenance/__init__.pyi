from .intervals.plan import MaintenancePlan as MaintenancePlan
from .intervals.plan import plan_maintenance as plan_maintenance
from .mtbf import Mtbf as Mtbf
from .mtbf import analyze_log as analyze_log
from .mtbf import mtbf_from_totals as mtbf_from_totals
from .spares.plan import Spares as Spares
from .spares.plan import plan_spares as plan_spares
