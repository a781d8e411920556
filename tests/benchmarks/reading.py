import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.measure import alone, report
from netform.base import storage
from netform.reading.dataset import read_dataset
from netform.reading.settings import Dataset
from netform.reading.stored_panel import panel_files

ROWS, NODES = 10_000_000, 1_000_000


def make_panel(folder, edges):
    panel, _ = read_dataset(Dataset.model_validate({"edges": edges}))
    for name, content in panel_files(panel).items():
        storage.write(folder / name, content)


def read_and_encode(path):
    text = pyarrow.csv.ConvertOptions(column_types={"source": pa.string(), "target": pa.string()})
    table = pyarrow.csv.read_csv(path, convert_options=text)
    pa.chunked_array(table["source"].chunks + table["target"].chunks).dictionary_encode()


def bench_ten_million_rows():
    rng = np.random.default_rng(0)
    for kind, prefix, when in (
        ("numeric ids and waves", "", {"wave": "t"}),
        ("text ids and time stamps", "u", {"time": {"column": "t", "width": 86400}}),
    ):
        ids = pa.array([f"{prefix}{node}" for node in range(NODES)])
        columns = {end: ids.take(rng.integers(NODES, size=ROWS)) for end in ("source", "target")}
        with tempfile.TemporaryDirectory() as folder:
            path = f"{folder}/links.csv"
            table = pa.table(columns | {"t": rng.integers(4 if "wave" in when else 28 * 86400, size=ROWS)})
            pyarrow.csv.write_csv(table, path, pyarrow.csv.WriteOptions(quoting_style="none"))
            baseline = "pyarrow, read and encode", alone(read_and_encode, path)[0]
            report(
                f"10 million CSV rows to a stored panel, {kind}",
                *alone(make_panel, Path(folder), {"path": path, **when}),
                baseline,
            )
