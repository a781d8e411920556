from pathlib import Path

import pytest

from netform.reading.dataset import read_dataset
from netform.reading.settings import Dataset

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the real networks cannot be redistributed, and ../shared/data is absent")
    return SHARED


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Write files into an empty working directory, and read a dataset from them."""
    monkeypatch.chdir(tmp_path)

    def read(files, **settings):
        for name, content in files.items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_dataset(Dataset.model_validate({"edges": next(iter(files), None)} | settings))

    return read
