import csv
import json
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import openpyxl
import psutil
import pytest

import fescf
from fescf.design.compare import compare
from fescf.design.sweep import grid, latin_hypercube, read_variants, sweep, work
from fescf.design.sweep.plan import parse_axes
from fescf.design.sweep.tables import write_tables
from fescf.errors import ComputationError, InputError
from fescf.views.design_plots import save_comparison_plot, save_sweep_plots

ROOT = Path(__file__).parents[2]
THROW = ROOT / "geometry/medium-speed.toml"
SERIAL = {"source": "formula", "workers": 1}


@pytest.fixture
def case():
    return fescf.load_case(THROW, ROOT / "loadcases/given-loads.toml")


@pytest.fixture
def solves(monkeypatch):
    """Stands in for FE with 1.1 times the formulae, and records each call. R_H = 13 fails."""
    calls = []

    def scf(case, source, cache):
        calls.append(case.crank.R_H)
        if case.crank.R_H == 13:
            raise ComputationError("no mesh")
        result = fescf.scf(case, "formula")
        factors = {name: replace(factor, value=1.1 * factor.value) for name, factor in result.factors.items()}
        return replace(result, factors=replace(result.factors, **factors))

    monkeypatch.setattr(work, "scf", scf)
    return calls


def test_axes():
    axes = parse_axes(["R_H=10:16:4", "crank.W=8 cm;85,5", "material.process=grain-flow, free-form"])
    assert list(axes.values()) == [[10, 12, 14, 16], [80, 85.5], ["grain-flow", "free-form"]]
    assert len(grid(axes)) == 16


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["crank.RH=1,2"], "did you mean crank.R_H"),
        (["R_H=10:16"], "FROM:TO:COUNT"),
        (["R_H=10,x"], "not a number"),
        (["R_H=1,2", "crank.R_H=3"], "twice"),
        (["R_H=1:2:999999999"], "10,000"),
        (["R_H=1:2:1000", "W=1:2:1000"], "1,000,000 points"),
    ],
)
def test_bad_axes(texts, message):
    with pytest.raises(InputError, match=message):
        grid(parse_axes(texts))


def test_a_hypercube_meets_each_slice_once_and_repeats():
    bounds = {"crank.R_H": (10, 20), "crank.W": (70, 90)}
    points = latin_hypercube(bounds, 10, seed=4)
    assert sorted(int(point["crank.R_H"]) for point in points) == list(range(10, 20))
    assert sorted(point["crank.W"] for point in points) == list(range(71, 90, 2))
    assert points == latin_hypercube(bounds, 10, seed=4) != latin_hypercube(bounds, 10, seed=5)


def test_a_table_of_variants_with_units_decimal_commas_and_gaps(tmp_path):
    path = tmp_path / "variants.csv"
    path.write_text("name;R_H [mm];loads.M_TN [kNm]\nA;12,5;48\nB;14;\nC;15;50\n", encoding="utf-16")
    assert read_variants(path)[:2] == [
        {"name": "A", "crank.R_H": 12.5, "loads.M_TN": 48_000},
        {"name": "B", "crank.R_H": 14},
    ]


def test_no_row_of_a_sparse_table_is_lost_and_no_heading_is_guessed(tmp_path):
    path = tmp_path / "variants.csv"
    path.write_text("Study 7\nName,r_h,MATERIAL.PROCESS,Remarks\n-,mm,-,-\nbase,,,\n#2,14,,why not\nlast,,free-form,\n")
    assert read_variants(path) == [
        {"name": "base"},
        {"name": "#2", "crank.R_H": 14},
        {"name": "last", "material.process": "free-form"},
    ]
    for text, message in [("R_H,crank.R_X\n1,2", "column 2"), ("R_H,W\n12,5,80", "line 2"), ("a,b\n1,2", "no row")]:
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            read_variants(path)


def test_a_line_break_in_a_cell_makes_no_further_variant(tmp_path):
    path = tmp_path / "variants.csv"
    path.write_text('name,R_H,remarks\n"first\ntry",13,\nsecond,14,"as drawn\n\nask the foundry"\n')
    assert read_variants(path) == [{"name": "first try", "crank.R_H": 13}, {"name": "second", "crank.R_H": 14}]


def test_names_in_an_unmarked_foreign_code_page_are_refused(tmp_path):
    path = tmp_path / "variants.csv"
    path.write_text("name,R_H\nÜbergröße,13\n", encoding="cp1252")
    assert read_variants(path)[0]["name"] == "Übergröße"
    path.write_text("name,R_H\nПервый,13\n", encoding="cp1251")
    with pytest.raises(InputError, match="unknown code page"):
        read_variants(path)


def test_each_point_equals_its_own_assessment(case, tmp_path):
    result = sweep(case, grid({"R_H": [10, 14], "loads.M_TN": [4e4, 6e4]}), tmp_path, **SERIAL)
    for variant, outcome in zip(result.variants, result.outcomes, strict=True):
        assert outcome.numbers["Q_min"] == fescf.assess(case.with_values(variant), "formula").Q_min
    assert len(save_sweep_plots(result, tmp_path)) == 3


def test_points_share_a_solve_and_failures_stop_no_other(case, solves, tmp_path):
    points = grid({"loads.M_TN": [4e4, 6e4], "R_H": [12, 13, -1, 14]})
    result = sweep(case, points, tmp_path, workers=1)
    assert solves == [12, 13, 14]
    failures = [outcome.failure for outcome in result.outcomes]
    assert failures[0] is failures[3] is None and failures[1] == "no mesh" and "crank.R_H" in failures[2]
    assert result.outcomes[4].numbers["Q_min"] < result.outcomes[0].numbers["Q_min"]
    assert sweep(case, points, tmp_path, workers=1).outcomes == result.outcomes and len(solves) == 3
    sweep(case, points, tmp_path, workers=1, retry_failed=True)
    assert solves[3:] == [13]


def test_a_stopped_sweep_resumes_and_mends_a_damaged_point(case, solves, tmp_path):
    def stop(stage):
        if stage.startswith("2 of"):
            raise KeyboardInterrupt

    points = grid({"R_H": [10, 11, 12, 14]})
    with pytest.raises(KeyboardInterrupt):
        sweep(case, points, tmp_path, workers=1, progress=stop)
    assert sweep(case, points, tmp_path, workers=1).resumed == 2 and solves == [10, 11, 12, 14]
    next((tmp_path / "points").iterdir()).write_text('{"numbers": {"Q_')
    assert sweep(case, points, tmp_path, workers=1).resumed == 3


def test_the_folder_of_another_case_or_another_curve_is_refused(tmp_path):
    shutil.copytree(ROOT / "loadcases", tmp_path / "in")
    case, points = fescf.load_case(THROW, tmp_path / "in/medium-speed.toml"), [{"R_H": 14}]
    sweep(case, points, tmp_path, **SERIAL)
    with pytest.raises(InputError, match="another case"):
        sweep(case.with_values({"crank.W": 82}), points, tmp_path, **SERIAL)
    with case.pressure.file.open("a") as file:
        file.write("\n")
    with pytest.raises(InputError, match="another case"):
        sweep(case, points, tmp_path, **SERIAL)


def test_a_cad_solid_is_not_varied_by_its_dimensions(case, tmp_path):
    from_cad = case.model_copy(update={"crank": case.crank.model_copy(update={"step": Path("throw.step")})})
    with pytest.raises(InputError, match="keeps its shape"):
        sweep(from_cad, [{"R_H": 14}], tmp_path, **SERIAL)


def test_text_stays_text(case, tmp_path):
    names = ["=1+1", "@SUM(A1)", "-2+3", "a;=1+1", "\t=1\x00", r"$\frac$"]
    result = sweep(case, [{"name": name, "oil_bore.psi": -5, "D_o": 20} for name in names], tmp_path, **SERIAL)
    as_csv, as_xlsx = write_tables(result, tmp_path)
    rows = list(csv.reader(as_csv.read_text("utf-8-sig").splitlines()))
    assert [row[1] for row in rows[1:6]] == ["'=1+1", "'@SUM(A1)", "'-2+3", "a;'=1+1", "'=1"]
    assert rows[1][2] == "-5"
    sheet = openpyxl.load_workbook(as_xlsx).active
    assert sheet["B2"].value == "=1+1" and {cell.data_type for cell in sheet["B"]} == {"s"}
    assert save_sweep_plots(result, tmp_path)


def test_compare_finds_a_known_gap(case, solves, tmp_path):
    result = compare(case, tmp_path, workers=1)
    assert len(solves) == 11
    for gap in result.gaps:
        assert (gap.here, gap.bias, gap.scatter) == pytest.approx((1 / 1.1 - 1, 1 / 1.1 - 1, 0))
    assert len(result.gaps) == 5 and save_comparison_plot(result, tmp_path)


def test_without_dask_the_message_names_the_extra(case, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"fescf\[sweep\]"):
        sweep(case, grid({"R_H": [10, 14]}), tmp_path, source="formula", workers=2)


@pytest.mark.slow
def test_a_real_scheduler_with_no_shared_files_survives_the_death_of_a_worker(tmp_path):
    from distributed import Client, LocalCluster

    shutil.copytree(ROOT / "loadcases", tmp_path / "in")
    case = fescf.load_case(THROW, tmp_path / "in/medium-speed.toml")
    points = latin_hypercube({"R_H": (10, 16), "engine.speed": (800, 1000)}, 20)
    serial = sweep(case, points, tmp_path / "serial", **SERIAL)
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with ExitStack() as stack:
        address = stack.enter_context(LocalCluster(n_workers=0, **loopback)).scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads", "1", "--no-nanny"]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL, env=os.environ) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.wait)
            stack.callback(worker.kill)
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)

        def interfere(stage):
            if stage.startswith("0 of"):
                shutil.rmtree(tmp_path / "in")
            if stage.startswith("10 of"):
                workers[0].kill()

        result = sweep(case, points, tmp_path / "cluster", source="formula", scheduler=address, progress=interfere)
        assert workers[0].wait(10) != 0 and workers[1].poll() is None
    assert result.outcomes == serial.outcomes and result.ok


@pytest.mark.slow
def test_the_local_cluster_listens_on_loopback_only_and_leaves_no_process(case, tmp_path):
    me, listening, workers = psutil.Process(), set(), set()
    before = {each.laddr for each in me.net_connections()}

    def look(stage):
        if stage.startswith("1 of"):
            workers.update(child for child in me.children(recursive=True) if "spawn_main" in " ".join(child.cmdline()))
            sockets = [each for process in (me, *workers) for each in process.net_connections()]
            listening.update(each.laddr.ip for each in sockets if each.status == "LISTEN" and each.laddr not in before)

    points = grid({"R_H": [12, 14], "loads.M_TN": [4e4, 5e4, 6e4]})  # two jobs, whose points come one by one
    result = sweep(case, points, tmp_path / "two", source="auto", workers=2, progress=look)
    assert listening == {"127.0.0.1"} and len(workers) == 2 and not psutil.wait_procs(workers, 10)[1]
    assert result.geometries == 2
    assert result.outcomes == sweep(case, points, tmp_path / "one", source="auto", workers=1).outcomes
    assert json.loads((tmp_path / "two/sweep.json").read_text())["source"] == "auto"


@pytest.mark.slow
def test_every_worker_gets_its_share_of_the_jobs(case, tmp_path):
    import dask
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with (
        dask.config.set({"distributed.scheduler.work-stealing": False}),
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard": False}, **options) as cluster,
    ):
        points = grid({"R_H": [10, 11, 12, 13, 14, 15]})
        sweep(case, points, tmp_path, source="auto", scheduler=cluster.scheduler_address)
        assert min(worker.state.executed_count for worker in cluster.workers.values()) >= 3
