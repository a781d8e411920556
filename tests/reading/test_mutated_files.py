"""Damaged text files end in a panel or in one line, within a cap on memory and time.

Run as a script, this mutates the samples for the seeds on its command line, under those caps.
"""

import os
import random
import re
import resource
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
MEMORY_CAP = 1.5e9  # bytes, beyond what the imports take
SECONDS_CAP = 20  # of processor time, for one file

SAMPLES = [
    ("ego,alter,w,year\n1,2,1,2000\n2,3,0,2000\n3,1,2.5,2001\n1,3,1,2001\n", {"link": "w", "wave": "year"}),
    ('Title\n# note\n"from";"to"\n"Ann Lee";Bob\nBob;"Cy"\n\nCy;"Ann Lee"\n', {}),
    ("t,source,target\n2020-01-05,a,b\n2020-03-01,b,c\n", {"time": {"column": "t", "unit": "month"}}),
    ("id,friend1,friend2,age\n1,2,3,9\n2,1,,10\n3,-99,1,9\n4,3,2,11\n", {"nobody": -99}),
    ("id,friends\n1,2 3\n2,1\n3,[1 2]\n", {"source": "id", "target": "friends", "split": " "}),
    ('id,Q1,Q2\nWho?,First,Second\n"{""ImportId"":""a""}",x,y\n1,2,3\n2,1,\n', {}),
    ("% sym unweighted\n% 4 4 4\n1 2 1 7\n2 3 1 8\n3 4 1 9\n4 1 1 9\n", {}),
    ("1 2 3 4\n2 1\n3\n4: 1, 2\n", {"layout": "adjacency"}),
    ("a b {}\nb c {'weight': 2}\nc a {'weight': 1, 'kind': 'kin'}\n", {}),
    ("0 1 9 0\n1 0 0 10\n0 11 0 1\n1 10 9 0\n", {"missing": 9, "structural": [10, 11]}),
    (",a,b,c\na,0,1,NA\nb,1,0,0\nc,0,1,0\n", {}),
    (
        '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs :1 "x"\n1 2 1\n*Edgeslist\n2 1 3\n*Vector\n*Vertices 3\n1\n2\n1\n',
        {},
    ),
    ("*Network n\n*Vertices 3\n*Matrix\n0 1 0\n0 0 1\n1 0 0\n", {}),
    ('*Vertices 3\n1 "a" [1-*]\n2 "b" [1-3]\n3 "c" [2]\n*Edges\n1 2 1 [1,3]\n2 3 1 [2]\n', {"wave": "time"}),
    ("dl n=3 nm=2 format=lowerhalf diagonal=absent\nlabels:\na,b,c\ndata:\n1\n0 1\n1\n1 0\n", {"relation": 2}),
    ("DL N=3\nformat = edgelist1\nlabels embedded\ndata:\na b 1\nb c 2\n", {}),
    ("dl nr=3 nc=3\nrow labels:\na b c\ncolumn labels:\na b c\ndata:\n0 1 1\n0 0 1\n1 0 0\n", {}),
    ('*Node data\nID sex\na f\nb m\n*Tie data\nfrom to likes\na b 1\n"b" c 1\n', {}),
    ("%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n2 1 1.5\n3 2 1\n", {}),
    ('{"directed": true, "nodes": [{"id": 1, "x": 2}, {"id": 2}], "links": [{"source": 1, "target": 2}]}', {}),
    ('graph [ node [ id 0 label "a" x NaN ] node [ id 1 label "b" ] edge [ source 0 target 1 value 1e-05 ] ]', {}),
    (
        '<graphml><key id="k" for="node" attr.name="name" attr.type="string"/><graph edgedefault="directed">'
        '<node id="n0"><data key="k">a</data></node><node id="n1"/><edge source="n0" target="n1" directed="false"/>'
        "</graph></graphml>",
        {},
    ),
    (
        '<gexf><graph><nodes><node id="0" label="a"/><node id="1" label="b"/></nodes>'
        '<edges><edge source="0" target="1" weight="2" start="1"/></edges></graph></gexf>',
        {},
    ),
]
PIECES = [*'\n\n ,;\t"#%*[]{}:!-=.01\0é²٣', "", "NA", "-1", "1e999", "99999", "4000000000", "9" * 30, "\ufeff", "\r"]


def mutated(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        parts = re.findall(r"\w+|\W", text) if rng.random() < 0.7 else text.splitlines(keepends=True)
        if not parts:
            break
        here, there = rng.randrange(len(parts)), rng.randrange(len(parts))
        match rng.randrange(6):
            case 0:
                del parts[here]
            case 1:
                parts.insert(here, rng.choice(PIECES))
            case 2:
                parts[here] = rng.choice(PIECES)
            case 3:
                parts[here], parts[there] = parts[there], parts[here]
            case 4:
                parts[here] *= rng.choice([2, 3, 200])
            case 5:
                del parts[here:]
        text = "".join(parts)
    return text.encode(rng.choice(["utf-8"] * 8 + ["utf-16-le", "cp1251"]), errors="replace")


def survive(seeds):
    import psutil

    from netform.base.errors import NetformError
    from netform.reading.dataset import read_dataset
    from netform.reading.settings import Dataset
    from netform.reading.stored_panel import panel_files

    Path("plain").write_text("source,target\n1,2\n2,3\n")
    panel_files(read_dataset(Dataset(edges="plain"))[0])  # so that the threads have their stacks before the cap
    cap = int(psutil.Process().memory_info().data + MEMORY_CAP)
    resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
    warnings.simplefilter("error", RuntimeWarning)
    refused = 0
    for seed in seeds:
        rng = random.Random(seed)
        text, keys = SAMPLES[seed % len(SAMPLES)]
        Path("f").write_bytes(mutated(text, rng))
        config = rng.choice(
            [{"edges": {"path": "f", **keys}}] * 5
            + [
                {"edges": "f"},
                {"edges": "plain", "nodes": "f", "unlisted_nodes": "add"},
                {"edges": "plain", "dyads": "f"},
            ]
        )
        Path("seed").write_text(str(seed))
        signal.setitimer(signal.ITIMER_PROF, SECONDS_CAP)  # which ends the process
        try:
            panel_files(read_dataset(Dataset.model_validate(config | {"directed": rng.random() < 0.5}))[0])
        except NetformError as error:
            assert "\n" not in str(error)
            refused += 1
    assert 0.2 * len(seeds) < refused < 0.9 * len(seeds)


def run_capped(folder, first, last):
    environment = os.environ | {"PYTHONPATH": str(ROOT / "workflow"), "NETFORM_MEMORY_GB": "0.3"}
    command = [sys.executable, __file__, str(first), str(last)]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, f"seed {(folder / 'seed').read_text()}: {done.stderr}"


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_mutated_files_give_no_traceback(tmp_path):
    run_capped(tmp_path, 0, 1200)


@pytest.mark.on_demand
@pytest.mark.parametrize("first", [10_000, 40_000])
def test_many_more_give_none(tmp_path, first):
    run_capped(tmp_path, first, first + 30_000)


if __name__ == "__main__":
    survive(range(int(sys.argv[1]), int(sys.argv[2])))
