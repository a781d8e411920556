import http.server
import re
import shutil
import subprocess
import threading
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


@pytest.fixture
def compile_tables(tmp_path):
    """Run pdflatex on fragments, with booktabs alone, and fail on any that overflows the page."""

    def compile_tables(fragments, points=10, environment="table"):
        if not shutil.which("pdflatex"):
            pytest.skip("pdflatex is not installed")
        if environment:
            fragments = [
                f"\\begin{{{environment}}}[p]\\caption{{Title}}\n{each}\\end{{{environment}}}" for each in fragments
            ]
        body = "".join(f"{fragment}\\clearpage\n" for fragment in fragments)
        packages = "booktabs,rotating" if environment == "sidewaystable" else "booktabs"
        (tmp_path / "all.tex").write_text(
            rf"\documentclass[{points}pt]{{article}}\usepackage{{{packages}}}\begin{{document}}{body}\end{{document}}"
        )
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"], cwd=tmp_path, capture_output=True
        )
        log = done.stdout.decode(errors="replace")
        assert done.returncode == 0, log
        assert not re.findall("Overfull.*|Float too large.*", log)
        return tmp_path / "all.pdf"

    return compile_tables


@pytest.fixture
def server(monkeypatch):
    """Serves `files` on loopback and logs `requests`. The file /cut stops halfway."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            served.requests.append(self.path)
            if (content := served.files.get(self.path)) is None:
                return self.send_error(404)
            self.send_response(200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[:3] if self.path == "/cut" else content)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as served:
        served.files, served.requests, served.url = {}, [], f"http://127.0.0.1:{served.server_port}"
        threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
        yield served
        served.shutdown()
