"""Every family's models and Monte Carlo designs, by the names that a config gives them."""

from netform.models.degrees import settings as degrees
from netform.models.dynamic import settings as dynamic
from netform.models.heterogeneity import settings as heterogeneity
from netform.models.meetings import settings as meetings
from netform.models.sequential import settings as sequential
from netform.models.settings import Analysis, Design
from netform.models.static_game import settings as static_game

_FAMILIES = (dynamic, heterogeneity, degrees, static_game, sequential, meetings)

MODELS: dict[str, type[Analysis]] = {name: kind for family in _FAMILIES for name, kind in family.MODELS.items()}
DESIGNS: dict[str, type[Design]] = {name: kind for family in _FAMILIES for name, kind in family.DESIGNS.items()}
