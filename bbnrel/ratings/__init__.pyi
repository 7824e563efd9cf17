from .agreement.analysis import Concordance as Concordance
from .agreement.analysis import concordance as concordance
from .evidence.rating import Rated as Rated
from .evidence.rating import rate as rate
from .kits.result import Kitting as Kitting
from .kits.result import kitting as kitting
from .panels.pooling import Panel as Panel
from .panels.pooling import panel as panel
