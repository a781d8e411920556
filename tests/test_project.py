"""Starting a study, and fetching its data from a server on loopback."""

import hashlib
from pathlib import Path

import pytest

from netform.base.errors import NetformError
from netform.project.download import fetch
from netform.project.start import start_study
from netform.reading.dataset import read_dataset
from netform.study.config import load_study


@pytest.mark.parametrize(
    ("content", "groups", "waves"),
    [
        ("Village;Year;who: a;whom\nx;1;1;2\ny;2;2;3\n", 2, 2),
        ("date,from,to\n2020-01-05,a,b\n2020-03-01,b,c\n", 1, 3),
        ("timestamp,sender,recipient\n0,a,b\n100,b,c\n", 1, 11),
        ("1 2\n2 3\n", 1, 1),
        ("0,1,0\n0,0,1\n0,0,0\n", 1, 1),
    ],
)
def test_init_guesses_a_config_that_reads_the_file(tmp_path, monkeypatch, content, groups, waves):
    (tmp_path / "my links.csv").write_text(content)
    start_study(tmp_path / "study", tmp_path / "my links.csv")
    monkeypatch.chdir(tmp_path / "study")
    _, intake = read_dataset(load_study([Path("config.yaml")]).datasets["network"])
    assert (intake.panel.links, intake.panel.groups, intake.panel.waves) == (2, groups, waves)
    with pytest.raises(NetformError, match="already exists"):
        start_study(tmp_path / "study")


@pytest.mark.parametrize(
    ("name", "message"), [("absent", "404"), ("other", "its SHA-256 is"), ("cut", "could not be fetched|cut short")]
)
def test_a_failed_download_leaves_nothing(tmp_path, server, name, message):
    server.files |= {"/other": b"other", "/cut": b"wanted"}
    with pytest.raises(NetformError, match=message):
        fetch(f"{server.url}/{name}", tmp_path / "file", hashlib.sha256(b"wanted").hexdigest())
    assert not list(tmp_path.iterdir())
