import re
import shutil
import subprocess
import sys
import zipfile
from urllib.request import urlopen

import pytest

from tests.live import ROOT, Installation

PACKAGES = ("config", "valves", "analyses", "frontend")


@pytest.mark.embedded
def test_the_wheel_holds_every_file_and_works_away_from_the_checkout(tmp_path, monkeypatch):
    source, installed = tmp_path / "source", tmp_path / "installed"
    for package in PACKAGES:
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__"))
    wanted = {path.relative_to(source).as_posix() for path in source.rglob("*.*")}
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, capture_output=True
    )
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        assert wanted - set(wheel.namelist()) == set()
        wheel.extractall(installed)

    monkeypatch.chdir(tmp_path)
    installation = Installation(tmp_path / "data", PYTHONPATH=str(installed))
    assert installation.python("import frontend; print(frontend.__file__)").startswith(str(installed))
    (tmp_path / "register.csv").write_text("tag,set_pressure,consequence,installed\nPSV-1,10 barg,3,2024-01-31\n")
    installation.run("load", "register.csv")
    installation.run("report", "--out", "audit.pdf")
    assert (tmp_path / "audit.pdf").read_bytes().startswith(b"%PDF")
    with installation.serving() as server, urlopen(f"{server.url}/sign-in/") as page:
        for asset in [*re.findall(r'"(/static/[^"]+)"', page.read().decode()), "/static/plotly/plotly.min.js"]:
            with urlopen(server.url + asset) as response:
                assert response.read(), asset
