"""The machine around netform: a shared cache of kernels, memory limits, and systems without fork."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "workflow/netform"
HEADER = "from netform.base.compiled import kernel\n"
HOLD_THE_COMPILER = """
import os, signal, netform.base.compiled
from numba.core.compiler_lock import global_compiler_lock
with global_compiler_lock:
    os.kill(os.getpid(), signal.SIGSTOP)
"""


def start(program, folder=PACKAGE.parent, **environment):
    return subprocess.Popen(
        [sys.executable, "-B", "-c", program],
        env=os.environ | {"PYTHONPATH": str(folder)} | environment,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )


def printed(process):
    return process.communicate(timeout=100)[0].strip()


@pytest.fixture
def code(tmp_path, monkeypatch):
    """A copy of the package with two more kernels, and an empty cache."""
    monkeypatch.setenv("NETFORM_CACHE", str(tmp_path / "cache"))
    package = shutil.copytree(PACKAGE, tmp_path / "code/netform")
    (package / "helper.py").write_text(HEADER + "@kernel\ndef inner(x):\n    return x + 1\n")
    (package / "user.py").write_text(
        HEADER + "from netform.helper import inner\n@kernel\ndef outer(x):\n    return inner(x)\n"
    )
    return package.parent


def test_kernels_share_a_cold_cache_survive_a_move_and_notice_an_edited_helper(code):
    together = [start(f"from netform.user import outer; print(outer({x}))", code) for x in (1, 1.5, 1j, 2)]
    assert list(map(printed, together)) == ["2", "2.5", "(1+1j)", "3"]
    moved = code.rename(code.with_name("moved"))
    value_and_hits = "from netform.user import outer; print(outer(1), len(outer.stats.cache_hits))"
    assert printed(start(value_and_hits, moved)) == "2 1"
    helper = moved / "netform/helper.py"
    helper.write_text(helper.read_text().replace("x + 1", "x + 2"))
    assert printed(start(value_and_hits, moved)) == "3 0"


def test_a_kernel_whose_file_moves_to_another_package_still_runs(code):
    assert printed(start("from netform.helper import inner; print(inner(1))", code)) == "2"
    (code / "netform/helper.py").rename(code / "netform/base/helper.py")
    assert printed(start("from netform.base.helper import inner; print(inner(1))", code)) == "2"


def test_a_kernel_edited_as_a_job_starts_is_not_kept_under_the_old_name(code):
    program = """
from netform.base.sources import PACKAGE, code_digest
code_digest([PACKAGE / "user.py"])
before = (helper := PACKAGE / "helper.py").read_text()
helper.write_text(before.replace("x + 1", "x + 100"))
from netform.user import outer
print(outer(1))
helper.write_text(before)
"""
    assert printed(start(program, code)) == "101"
    assert printed(start("from netform.user import outer; print(outer(1))", code)) == "2"


def test_a_suspended_run_does_not_hold_up_another(code, tmp_path):
    with start(HOLD_THE_COMPILER, code) as suspended:
        try:
            os.waitpid(suspended.pid, os.WUNTRACED)
            notice, value = printed(start("from netform.user import outer; print(outer(1))", code)).split("\n")
        finally:
            suspended.send_signal(signal.SIGKILL)
    assert "a suspended or stuck run holds" in notice
    assert value == "2"
    assert not list((tmp_path / "cache").rglob("*.nbi"))


def test_kernels_load_in_a_forked_process():
    program = """
import multiprocessing, numpy
from netform.descriptives.summary import triad_census
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(*pool.apply(triad_census, (3, numpy.array([[0, 1]]))))
"""
    assert printed(start(program)) == "0 1 0 0"


def test_a_fit_needs_none_of_the_calls_that_windows_lacks():
    """The libraries load first, since they make their own choices by system."""
    program = """
import os, sys
import filelock, networkx, numba, pandas, psutil, scipy.sparse, concurrent.futures.thread, tqdm
for name in ("register_at_fork", "fork", "killpg", "getuid", "sched_getaffinity"):
    delattr(os, name)
import netform, netform.base.limits
sys.modules["resource"] = sys.modules["fcntl"] = None
netform.base.limits.sys = type("OnWindows", (), {"platform": "win32"})
print(*netform.fit(networkx.karate_club_graph(), "dyadic_logit", terms="same(club)").coefficients["status"])
"""
    assert printed(start(program)) == "ok ok"


@pytest.mark.parametrize("limit", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_the_memory_check_heeds_ulimit(limit):
    program = f"""
import resource
from netform.base.limits import require_memory
require_memory(1.5e9, "Before", "")
resource.setrlimit(resource.{limit}, (10**9, 10**9))
require_memory(1e8, "A small task", "")
require_memory(1.5e9, "A large task", "")
"""
    assert "A large task needs about 1.5 GB of memory, and 0.9" in printed(start(program))
