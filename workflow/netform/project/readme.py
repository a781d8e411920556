"""An archive's README, under the headings of the Social Science Data Editors' template."""

import re
from pathlib import Path
from typing import Any

import jinja2

from netform.base.storage import Folder, read_json
from netform.networks.panel import ID_COLUMNS
from netform.study.config import Study
from netform.study.layout import RESULTS


def as_text(text: object) -> str:
    """On one line, and with nothing that Markdown or HTML would act on."""
    line = " ".join(str(text).split()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"([\\`*|\[\]$~#]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", line)


def as_code(text: object) -> str:
    line = " ".join(str(text).split()).replace("|", "\\|")
    return f"`` {line} ``" if "`" in line else f"`{line}`"


def _codebook(panel: Folder) -> list[dict[str, Any]]:
    """The variables as read: names, types and gaps, and no values."""
    return [
        {
            "table": table,
            "name": column,
            "type": "text" if str(values.dtype) in ("str", "object") else "number",
            "missing": int(values.isna().sum()),
        }
        for table in ("nodes", "roster", "dyads")
        if len(frame := panel.frame(f"{table}.parquet"))
        for column, values in frame.items()
        if column not in ID_COLUMNS
    ]


def described_datasets(study: Study, keys: set[str], restricted: set[str]) -> list[dict[str, Any]]:
    datasets = []
    for name, settings in study.datasets.items():
        if f"datasets/{name}" in keys:
            panel = Folder(RESULTS / "panels" / name)
            intake = read_json(panel.path / "intake.json")
            too_small = f"datasets/{name}" in restricted and intake["panel"]["nodes"] < study.archive.minimum_agents
            counts = {} if too_small else {"intake": intake, "codebook": _codebook(panel)}
            datasets.append({"name": name, "settings": settings, **counts})
    return datasets


def readme(**facts: Any) -> bytes:
    template = (Path(__file__).parent / "templates/README.md").read_text(encoding="utf-8")
    environment = jinja2.Environment(trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True)
    environment.filters |= {"text": as_text, "code": as_code, "basename": lambda path: Path(path).name}
    return environment.from_string(template).render(**facts).encode()
