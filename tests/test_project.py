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


def test_init_states_its_choices_and_leaves_a_doubt_open(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text("id;friend1;friend2\n1;2;3\n2;3;\n3;;\n")
    assert "3 nodes and 3 links" in start_study(Path("a"), Path("a.csv"))[0]
    edges = load_study([Path("a/config.yaml")]).datasets["network"].edges
    assert (edges.format, edges.separator, edges.header, edges.layout) == ("text", ";", True, "list")
    assert (edges.source, edges.target) == ("id", ["friend1", "friend2"])

    Path("c.csv").write_text("ego,alter\nAnn Lee,Bob\nBob,ann lee\n")
    assert "Ann Lee" in start_study(Path("c"), Path("c.csv"))[1]
    assert "Ann Lee" not in Path("c/config.yaml").read_text()  # which an archive would publish

    Path("b.txt").write_text("1 2 3\n2 4 1\n3 4 1\n4 1 2\n")
    assert "Choose in config.yaml" in start_study(Path("b"), Path("b.txt"))[0]
    monkeypatch.chdir("b")
    config = Path("config.yaml")
    with pytest.raises(NetformError, match="cannot tell"):
        read_dataset(load_study([config]).datasets["network"])
    config.write_text(config.read_text().replace("# layout: adjacency", "layout: adjacency"))
    assert read_dataset(load_study([config]).datasets["network"])[1].panel.links == 5


@pytest.mark.parametrize(
    ("name", "message"), [("absent", "404"), ("other", "its SHA-256 is"), ("cut", "could not be fetched|cut short")]
)
def test_a_failed_download_leaves_nothing(tmp_path, server, name, message):
    server.files |= {"/other": b"other", "/cut": b"wanted"}
    with pytest.raises(NetformError, match=message):
        fetch(f"{server.url}/{name}", tmp_path / "file", hashlib.sha256(b"wanted").hexdigest())
    assert not list(tmp_path.iterdir())
