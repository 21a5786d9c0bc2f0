"""The command as a program: its import of OpenStreetMap, its terminal, and its installation."""

import json
import os
import pty
import shutil
import subprocess
import sys
from pathlib import Path

import checker
import pytest
from synthetic import osm_town, shops_csv

ROOT = Path(__file__).resolve().parents[2]
PLAN = [
    "plan",
    "--retailers",
    "shops.csv",
    "--depot",
    "117,36.65",
    "--capacity",
    "20",
    "--out",
    "plan.gpkg",
    "--no-numba",
]


def test_what_is_taken_from_openstreetmap(command, tmp_path):
    assert command("osm", osm_town(tmp_path / "town.osm"), out="town.gpkg").status == 0
    assert {(shop["name"], shop["demand"]) for shop in checker.read("town.gpkg", "retailers")} == {
        ("West", 1),
        ("East", 1),
    }
    assert [barrier["name"] for barrier in checker.read("town.gpkg", "barriers")] == ["Brook"]
    assert sorted(road["oneway"] for road in checker.read("town.gpkg", "roads")) == ["no", "no", "no", "yes"]


@pytest.mark.parametrize("name", ["cut.osm", "cut.osm.pbf"])
def test_a_cut_off_extract_is_refused(name, command, tmp_path, request):
    is_text = name.endswith(".osm")
    whole = osm_town(tmp_path / "town.osm") if is_text else request.getfixturevalue("shared_data") / "osm/porto.osm.pbf"
    (tmp_path / name).write_bytes(whole.read_bytes()[: whole.stat().st_size * 9 // 10])
    assert "cut off" in command("osm", name, out="town.gpkg").refusal()


def test_the_sample_comes_from_its_seed(command):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        assert command("sample", out=f"{name}.gpkg", retailers=50, seed=seed).summary["retailers"] == 50
    a, b, c = (checker.read(f"{name}.gpkg", "retailers") for name in "abc")
    assert a == b != c


def test_price_says_what_a_new_plan_would_save(command, tmp_path):
    rows = [(k, "ab"[k % 2], 117 + (k // 2 % 2) / 10, 36.65 + k / 1000, 5) for k in range(8)]
    shops_csv(tmp_path / "shops.csv", rows, "id,van,lon,lat,demand")
    flags = {"route_field": "van", "depot": "117,36.6", "capacity": 20, "no_numba": True, "compare": True}
    summary = command("price", retailers="shops.csv", out="today.gpkg", **flags).summary
    assert summary["saving"] == summary["total_cost"] - summary["plan"]["total_cost"] > 20
    shops_csv(tmp_path / "shops.csv", [*rows, (9, "", 117, 36.6, 1)], "id,van,lon,lat,demand")
    assert "not_like_for_like" in command("price", retailers="shops.csv", out="again.gpkg", **flags).codes


def test_a_terminal_gets_a_progress_bar_and_the_locales_language(tmp_path):
    shops_csv(tmp_path / "shops.csv")
    screen, terminal = pty.openpty()
    program = [sys.executable, "-c", "from barrier_routes.cli.main import main; main()"]
    environment = {**os.environ, "LC_ALL": "zh_CN.UTF-8", "PYTHONUTF8": "1"}
    out = subprocess.check_output([*program, *PLAN], cwd=tmp_path, stderr=terminal, env=environment, encoding="utf-8")
    assert "子区域" in out and b"%" in os.read(screen, 10_000)


def test_a_reader_that_leaves_early_is_no_fault(tmp_path):
    shops_csv(tmp_path / "shops.csv")
    reading, writing = os.pipe()
    os.close(reading)
    program = [sys.executable, "-c", "from barrier_routes.cli.main import main; main()"]
    done = subprocess.run([*program, *PLAN], cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert done.returncode == 0 and "Traceback" not in done.stderr and (tmp_path / "plan.gpkg").exists()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_runs_outside_the_checkout_once_installed(source, tmp_path):
    def run(*words, cwd=tmp_path):
        return subprocess.run(words, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout

    copy = tmp_path / "checkout"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "out", "dist", "build", "__pycache__"))
    if source == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, copy)
        wanted = next(tmp_path.glob("*.whl"))
    else:
        for words in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Copy"]):
            run("git", *words, cwd=copy)
        wanted = f"git+{copy.as_uri()}"
    run(sys.executable, "-m", "venv", "--system-site-packages", "venv")
    run("venv/bin/pip", "install", wanted)
    shutil.rmtree(copy)
    shops_csv(tmp_path / "shops.csv")
    assert json.loads(run("venv/bin/barrier-routes", *PLAN, "--json", "--map", "plan.png"))["served"] == 6
    assert (
        json.loads(run("venv/bin/barrier-routes", "osm", osm_town(tmp_path / "a.osm"), "--out", "a.gpkg", "--json"))[
            "roads"
        ]
        == 4
    )


def test_a_dearer_plan_with_steps_says_what_it_bought(qgis_app, tmp_path, monkeypatch, capsys):
    from barrier_routes.cli.main import run

    monkeypatch.chdir(tmp_path)
    shops_csv(tmp_path / "shops.csv")
    (tmp_path / "vans.csv").write_text("name,capacity,count\nvan,100,1\n")
    two_regions = "--max-retailers", "3", "--max-area", "0.01"
    assert run([*PLAN, *two_regions, "--vehicles", "vans.csv", "--cross-to-save", "25"]) == 0
    assert "more than one without them. This plan serves more retailers: 3 more." in capsys.readouterr().out
