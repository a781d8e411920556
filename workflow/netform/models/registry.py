"""Every model and Monte Carlo design that a config can name."""

from netform.models.base import Analysis, Design
from netform.models.dynamic import settings as dynamic
from netform.models.heterogeneity import settings as heterogeneity

_FAMILIES = (dynamic, heterogeneity)

MODELS: dict[str, type[Analysis]] = {name: kind for family in _FAMILIES for name, kind in family.MODELS.items()}
DESIGNS: dict[str, type[Design]] = {name: kind for family in _FAMILIES for name, kind in family.DESIGNS.items()}
