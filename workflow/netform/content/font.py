"""The figures' font: matplotlib's own, with a copy of its commonest characters in front of it.

A PDF embeds the characters that it uses. To pick them from the whole font takes longer than drawing the figure, and
from the copy a tenth of that. Both look the same.
"""

from functools import cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager

from netform.base import storage
from netform.base.user_cache import cache_folder

_WHOLE = "DejaVu Sans"
_COPY = "DejaVu Sans Common"
_COMMON = "".join(map(chr, range(0x20, 0x7F))) + "−–×…∞"
_OF_NAMES = {1: _COPY, 4: _COPY, 16: _COPY, 6: _COPY.replace(" ", "")}  # by OpenType's ids; 6 is for PostScript


@cache
def font_families() -> list[str]:
    path = cache_folder() / f"common-characters-{matplotlib.__version__}.ttf"
    if not path.exists():
        _write_copy(path)
    font_manager.fontManager.addfont(path)
    return [_COPY, _WHOLE]


def _write_copy(path: Path) -> None:
    from fontTools import subset

    options = subset.Options(layout_features=["kern"], name_IDs=["*"], notdef_outline=True)
    options.drop_tables += ["FFTM", "MATH", "GSUB"]
    font = subset.load_font(Path(matplotlib.get_data_path()) / "fonts/ttf/DejaVuSans.ttf", options)
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=_COMMON)
    subsetter.subset(font)
    for record in font["name"].names:
        record.string = _OF_NAMES.get(record.nameID, record.string)
    with storage.replacing(path) as partial:
        font.save(partial)
