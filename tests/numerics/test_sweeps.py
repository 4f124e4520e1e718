"""Sweeps and maps beside closed forms, on every kind of executor."""

import multiprocessing
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

from ecoepi_utils import InputError, basins, load_model, regime_map, simulate, sweep
from ecoepi_utils.numerics import workers

LOGISTIC = {"x": "r*x*(1 - x/K)"}
RATES = np.linspace(0.1, 3, 301)

both = pytest.mark.usefixtures("either_backend")


def logistic(r, x):
    return 1 / (1 + (1 / x - 1) * np.exp(-2 * r))


def assert_logistic(result):
    np.testing.assert_allclose(result.final[:, 0], logistic(RATES, 0.1), rtol=1e-7)


@pytest.fixture
def growth(system):
    return system(LOGISTIC, r=1, K=1)


@both
def test_values_and_starts_broadcast(growth):
    starts = np.array([1e-200, 0.5, 4])
    result = sweep(growth, {"r": RATES[:, None], "x": starts}, until=2)
    np.testing.assert_allclose(result.final[..., 0], logistic(RATES[:, None], starts), rtol=1e-7)
    assert result.failed.shape == (301, 3) and not result.failed.any()
    for start in ([{"x": x} for x in starts], starts[:, None], {"x": starts}):
        np.testing.assert_allclose(
            sweep(growth, start=start, until=2).final[:, 0], logistic(1, starts), rtol=1e-7
        )
    assert sweep(growth, {"r": []}, [1], 2).final.shape == (0, 1)


@both
def test_each_run_is_the_one_that_simulate_gives():
    model, random = load_model("external_infection"), np.random.default_rng(3)
    starts = random.uniform(1, 20, (40, 3)) * (random.random((40, 3)) > 0.2)
    values = random.choice([0, 0.1, 0.3], 40)
    result = sweep(model, {"C": values}, starts, 50, backend="scipy")
    for value, start, final in zip(values[:8], starts, result.final, strict=False):
        np.testing.assert_allclose(
            final, simulate(model.with_values({"C": value}), start, 50).states[-1], 1e-6
        )


@both
def test_failed_runs_lose_no_others(system):
    k = np.concatenate([np.linspace(1.5, 5, 20), [0.5, 0], np.linspace(-5, -1, 20)])
    result = sweep(system({"x": "x^2/k"}, k=1), {"k": k}, [1], 1)
    assert np.flatnonzero(result.failed).tolist() == [20, 21]
    np.testing.assert_allclose(result.final[:, 0], np.where(result.failed, np.nan, k / (k - 1)), rtol=1e-7)


@both
def test_stiff_runs_and_runs_that_turn_negative(system):
    k, h = np.array([1, 1e7, 1e8, 1]), np.array([-1, -1, -1, 2])
    result = sweep(system({"x": "-k*(x + h)"}, k=1, h=1), {"k": k, "h": h}, [3], 2)
    np.testing.assert_allclose(result.final[:, 0], (3 + h) * np.exp(-2 * k) - h, rtol=1e-7)


@both
def test_threads_give_the_same_bytes(growth):
    alone = sweep(growth, {"r": RATES}, [0.1], 2)
    with ThreadPoolExecutor(3) as pool:
        assert sweep(growth, {"r": RATES}, [0.1], 2, pool).final.tobytes() == alone.final.tobytes()


def test_a_pool_of_fresh_processes(growth):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_logistic(sweep(growth, {"r": RATES}, [0.1], 2, pool))


@pytest.mark.filterwarnings("error:a worker failed")
def test_a_local_dask_cluster(growth, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, scheduler_port=0, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_logistic(sweep(growth, {"r": RATES}, [0.1], 2, client.get_executor()))
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 1


def test_the_runs_of_a_lost_executor_are_repeated(growth):
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    with pytest.warns(UserWarning, match="a worker failed"):
        assert_logistic(sweep(growth, {"r": RATES}, [0.1], 2, pool))


def test_scipys_own_processes_do_not_rerun_an_unguarded_script(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from ecoepi_utils import load_model, sweep\n"
        "from ecoepi_utils.numerics import workers\n"
        "workers.WORTH_PROCESSES, workers.cores = 0, lambda: 2\n"
        "result = sweep(load_model('leslie_gower'), {'p': [0.1] * 200}, until=1, backend='scipy')\n"
        "print(result.failed.sum())\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300, cwd=tmp_path)
    assert done.stdout == "0\n" and "a worker failed" not in done.stderr


@pytest.mark.parametrize("batch", ["", "1"])
def test_long_work_shows_progress_except_in_a_batch(growth, monkeypatch, capsys, batch):
    monkeypatch.setattr(workers, "QUIET", -1)
    monkeypatch.setenv("ECOEPI_BATCH", batch)
    sweep(growth, {"r": RATES}, [0.1], 2)
    assert ("/301" in capsys.readouterr().err) == (not batch)


def test_memory_beside_the_result_is_bounded(growth):
    values = {"r": np.linspace(1, 2, 300)[:, None], "x": np.linspace(1, 2, 300)}
    sweep(growth, {"r": RATES}, [0.1], 2, backend="scipy")
    tracemalloc.start()
    with ThreadPoolExecutor(1) as pool, pytest.MonkeyPatch.context() as patch:
        patch.setattr(workers, "QUEUE", 4)
        result = sweep(growth, values, until=0.01, executor=pool, backend="scipy", progress=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < result.final.nbytes + result.log10.nbytes + 1e6


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"q": [1]}, "unknown"),
        ({"r": [1, np.nan]}, "finite"),
        ({"x": [1, -1]}, "negative"),
        ({"r": [1, 2], "K": [1, 2, 3]}, "broadcast"),
        ([1, 2], "by name"),
    ],
)
def test_bad_values_are_refused(growth, values, message):
    with pytest.raises(InputError, match=message):
        sweep(growth, values, [1], 1)


@both
def test_the_diagonal_parts_the_basins_of_equal_competitors(system):
    x, y = np.linspace(0.1, 2, 40), np.linspace(0.11, 2.01, 30)
    found = basins(system({"x": "x*(1 - x - 2*y)", "y": "y*(1 - y - 2*x)"}), {"x": x, "y": y})
    assert found.legend == ("equilibrium: x", "equilibrium: y")
    np.testing.assert_array_equal(found.labels, x[:, None] < y)


@both
def test_attractors_on_one_face_are_told_apart(system):
    x = np.array([0, 0.5, 1.9, 2.1, 3.9, 4.1])
    found = basins(system({"x": "x*(x - 1)*(x - 2)*(x - 3)*(x - 4)"}), {"x": x})
    one, three = "equilibrium: x (at 1)", "equilibrium: x (at 3)"
    assert [found.legend[i] for i in found.labels] == [
        "equilibrium: extinction",
        one,
        one,
        three,
        three,
        "unbounded",
    ]


@both
def test_an_unstable_cycle_parts_a_focus_from_a_stable_cycle(system):
    # Round (5, 5) the radius obeys r' = -r (r² - 1)(r² - 4)/20.
    rate = "-((x - 5)^2 + (y - 5)^2 - 1)*((x - 5)^2 + (y - 5)^2 - 4)/20"
    model = system({"x": f"{rate}*(x - 5) - (y - 5)", "y": f"{rate}*(y - 5) + (x - 5)"})
    axis = np.linspace(3, 7, 12)
    found = basins(model, {"x": axis, "y": axis})
    assert found.legend == ("equilibrium: x, y", "cycle: x, y")
    np.testing.assert_array_equal(found.labels, np.hypot(axis[:, None] - 5, axis - 5) > 1)


def test_known_attractors_give_the_labels_of_runs_followed_to_their_ends():
    # Here a run can follow part of the slow cycle closely and then leave it for the equilibrium.
    axes = {"x_S": np.linspace(0.005, 0.6, 128)[::9], "x_P": np.geomspace(1e-4, 2, 128)[::6]}
    pytest.importorskip("heyoka")
    model = load_model("holling_iv", "set1")
    quick, slow = (method(model, axes, {"x_I": 0.02}, backend="heyoka") for method in (basins, regime_map))
    assert quick.legend == slow.legend and len(quick.legend) == 3
    np.testing.assert_array_equal(quick.labels, slow.labels)


@both
def test_a_curve_of_equilibria_is_one_class(system):
    found = basins(system({"S": "-2*S*I", "I": "2*S*I - I"}), {"S": np.linspace(0.6, 2, 20)}, {"I": 0.01})
    assert found.legend == ("equilibrium: S (one of many)",)


@both
def test_regimes_change_at_the_invasion_and_hopf_curves(system):
    model = system({"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "x*y/(1 + x) - d*y"}, K=1, d=0.5)
    K, d = np.linspace(0.37, 6.1, 9), np.linspace(0.31, 0.73, 7)
    found = regime_map(model, {"K": K, "d": d}, [1, 1])
    prey = d / (1 - d)
    assert found.legend == ("equilibrium: x", "equilibrium: x, y", "cycle: x, y")
    np.testing.assert_array_equal(found.labels, 1 * (K[:, None] > prey) + (K[:, None] > 1 + 2 * prey))


def test_importing_and_asking_for_help_load_no_heavy_library():
    code = (
        "import contextlib, sys, ecoepi_utils\n"
        "from ecoepi_utils.commands.cli import main\n"
        "sys.argv = ['ecoepi', '--help']\n"
        "with contextlib.suppress(SystemExit): main()\n"
        "print(sorted({'matplotlib', 'z3', 'heyoka', 'scipy', 'sympy', 'flint'} & set(sys.modules)))"
    )
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120).stdout
    assert "usage" in printed and printed.endswith("[]\n")
