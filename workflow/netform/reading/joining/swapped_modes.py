"""Sources that were taken for targets. Where both kinds are numbered alike, only the columns' names can show it."""

from netform.base.errors import NetformError
from netform.base.settings import fold
from netform.networks.catalogue import MODES
from netform.reading.joining.files import Files


def refuse_swapped_modes(files: Files) -> None:
    """A node table whose ids have the name of the links' other end."""
    for report in files.reports:
        names = [fold(name) for name in report.end_names]
        for part in files.nodes:
            own = int(bool(part.rows.is_target))
            name = fold(part.id_name)
            if name and not name.isdecimal() and name == names[1 - own] and name != names[own]:
                raise NetformError(
                    f"{report.pairs.path}: its {MODES[1 - own]}s are {part.id_name!r}, but that is the id in "
                    f"`{MODES[own]}_nodes`. Exchange the two node tables, or the edges' `source` and `target`. "
                    "In a matrix, the rows are the sources."
                )
