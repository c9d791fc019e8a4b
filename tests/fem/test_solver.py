"""The solver's parts, against scikit-fem, SciPy and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import bsr_array
from scipy.sparse.linalg import spsolve
from scipy.spatial.transform import Rotation

from fescf.errors import ComputationError
from fescf.fem.factor_definitions import BENDING, CROSS_BENDING, FORCE, MOMENT, THREE_POINT, TORSION
from fescf.fem.post.stress_measures import as_matrix, equivalent_stress, principal_ratio
from fescf.fem.results import LoadCase, Supports
from fescf.fem.solver import cg, multigrid, scikit_fem, statics, threads
from fescf.fem.solver.lanes import LANES
from fescf.fem.solver.rigid import resultant
from fescf.fem.solver.statics import StaticProblem, problem_of, solve_load_cases, solve_problems
from fescf.fem.solver.stiffness import assemble
from fescf.fem.solver.stresses import averaged_stresses, element_stresses
from fescf.fem.solver.supports import supports_of
from fescf.fem.solver.threads import dissect, sweep_stages

E, NU = 205_000.0, 0.3
SECOND_MOMENT = math.pi / 64 * (100**4 - 60**4)


def test_the_compiled_kernel_equals_the_stock_scikit_fem_form(coarse):
    ours = assemble(coarse.points, coarse.tets, E, NU)
    stock = scikit_fem.stiffness(scikit_fem.basis_maker(coarse), np.arange(len(coarse.tets)), E, NU)
    assert abs(ours.to_scipy() - stock).max() < 1e-10 * abs(stock).max()
    x = np.random.default_rng(0).normal(size=(len(coarse.points), 3, LANES))
    ours.multiply(x, image := np.empty_like(x))
    assert image.reshape(-1, LANES) == pytest.approx(stock @ x.reshape(-1, LANES), abs=1e-9 * abs(stock).max())


@pytest.mark.parametrize("largest_direct", [multigrid._LARGEST_DIRECT, (24, 24)], ids=["direct", "aggregates"])
def test_multigrid_cg_equals_scipys_direct_solver(coarse, monkeypatch, largest_direct):
    monkeypatch.setattr(multigrid, "_LARGEST_DIRECT", largest_direct)
    fixed = np.zeros(coarse.points.shape, dtype=bool)
    fixed[coarse.faces["end_1"]] = True
    forces = supports_of(coarse, THREE_POINT).forces
    problem = StaticProblem(
        LoadCase("cantilever"), Supports((0, 0), (), fixed, forces), resultant(coarse.points, forces)
    )
    [solution] = solve_problems(coarse, [problem], E, NU)
    free = ~fixed.ravel()
    direct = spsolve(
        assemble(coarse.points, coarse.tets, E, NU).to_scipy().tocsc()[free][:, free], forces.ravel()[free]
    )
    assert solution.displacement.ravel()[free] == pytest.approx(direct, abs=1e-5 * abs(direct).max())


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.sampled_from([3, 6]), st.sampled_from([3, 6]), st.integers(0, 1000))
def test_the_product_of_block_matrices_equals_numpys(rows, inner, seed):
    rng = np.random.default_rng(seed)
    a, b = (rng.normal(size=shape) * (rng.random(shape) < 0.03) for shape in ((30, 42), (42, 24)))
    product = multigrid._product(bsr_array(a, blocksize=(rows, inner)), bsr_array(b, blocksize=(inner, 6)))
    assert product.toarray() == pytest.approx(a @ b)


@pytest.mark.parametrize(("cores", "left"), [(1, 1), (4, 3)])
def test_a_core_is_left_to_gmsh_for_the_time_of_a_block(monkeypatch, cores, left):
    monkeypatch.delenv("FESCF_THREADS", raising=False)
    monkeypatch.setattr(threads, "cores", lambda: cores)
    with threads.one_core_spared():
        assert threads.thread_count() == left
    assert threads.thread_count() == cores


def test_rigid_ends_turn_as_beam_theory_says(shaft):
    solutions = solve_load_cases(shaft, [TORSION, BENDING], E, NU)
    shear_modulus = E / (2 + 2 * NU)
    assert solutions["torsion"].end_motion[0][3] == pytest.approx(
        -MOMENT * 250 / (shear_modulus * 2 * SECOND_MOMENT), 2e-3
    )
    # The rigid end hinders the lateral strain, which stiffens the shaft a little.
    assert solutions["bending"].end_motion[0][5] == pytest.approx(-MOMENT * 250 / (E * SECOND_MOMENT), 0.01)


def test_the_rod_force_bends_the_shaft_as_statics_says(shaft):
    stress = solve_load_cases(shaft, [THREE_POINT], E, NU)["three_point"].stress
    node = np.linalg.norm(shaft.points - [130, -50, 0], axis=1).argmin()
    x, y, _ = shaft.points[node]
    assert stress[node, 0] == pytest.approx(-FORCE / 2 * x * y / SECOND_MOMENT, 0.02)


@pytest.mark.parametrize("count", [2, 3, 8])
def test_threads_sweep_every_row_once_and_never_touch_the_same_node(shaft, monkeypatch, count):
    monkeypatch.setattr(threads, "_WORTH_A_THREAD", 10)
    groups = dissect(shaft.tets, len(shaft.points))
    order = np.argsort(groups, kind="stable")
    cells, stages = np.argsort(order)[shaft.tets], sweep_stages(groups[order], count)
    assert len(stages[0]) >= count
    assert sorted(row for spans in stages for span in spans for row in range(*span)) == list(range(len(order)))
    for spans in stages:
        touched = []
        for first, end in spans:
            near = cells[((cells >= first) & (cells < end)).any(axis=1)]
            touched += set(near[near < end].tolist())
        assert len(touched) == len(set(touched))


def test_more_load_cases_than_lanes_each_get_their_own_solution(coarse):
    loads = [TORSION, BENDING, THREE_POINT, CROSS_BENDING, LoadCase("reversed", moment=(-2 * MOMENT, 0.0, 0.0))]
    together = solve_load_cases(coarse, loads, E, NU)
    for load in loads:
        alone = solve_load_cases(coarse, [load], E, NU)[load.name].stress
        assert together[load.name].stress == pytest.approx(alone, abs=2e-4 * np.abs(alone).max())


def test_the_results_do_not_depend_on_the_number_of_threads(coarse, monkeypatch):
    monkeypatch.setattr(threads, "_WORTH_A_THREAD", 10)
    results = []
    for count in ("1", "2", "3", "8"):
        monkeypatch.setenv("FESCF_THREADS", count)
        results.append(solve_load_cases(coarse, [TORSION, BENDING], E, NU)["bending"].stress)
    assert all((result == results[0]).all() for result in results)


def test_an_unconverged_solve_is_an_error(coarse, monkeypatch):
    monkeypatch.setattr(cg, "MAX_ITERATIONS", 2)
    with pytest.raises(ComputationError, match="did not converge"):
        solve_load_cases(coarse, [BENDING], E, NU)


def test_a_solve_stopped_early_fails_the_residual_check(coarse, monkeypatch):
    monkeypatch.setattr(statics, "TOLERANCE", 0.1)
    with pytest.raises(ComputationError, match="cannot be trusted"):
        solve_load_cases(coarse, [BENDING], E, NU)


def test_a_load_that_goes_partly_missing_fails_the_equilibrium_check(coarse):
    problem = problem_of(coarse, THREE_POINT)
    supports = replace(problem.supports, forces=0.9 * problem.supports.forces)
    with pytest.raises(ComputationError, match=r"miss equilibrium by 1\.0e-01"):
        solve_problems(coarse, [replace(problem, supports=supports)], E, NU)


def test_a_load_of_mixed_symmetry_is_refused(coarse):
    with pytest.raises(ValueError, match="no single symmetry"):
        supports_of(coarse, LoadCase("mixed", moment=(1.0, 0.0, 1.0)))


@given(st.lists(st.floats(-1, 1), min_size=9, max_size=9))
def test_any_uniform_strain_gives_hookes_stress_in_every_curved_element(coarse, entries):
    gradient = np.reshape(entries, (3, 3)) * 1e-3
    strain = (gradient + gradient.T) / 2
    hooke = E / (1 + NU) * (strain + NU / (1 - 2 * NU) * np.trace(strain) * np.eye(3))
    stress = element_stresses(coarse.points, coarse.tets[::20].copy(), coarse.points @ gradient.T, E, NU)
    assert np.abs(as_matrix(stress) - hooke).max() < 1e-8


def test_the_tensor_is_averaged_and_not_its_von_mises_stress():
    """Where equal tension and compression meet, the mean tensor is zero; a mean of von Mises stresses would not be."""
    corners = np.array([[0, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 0], [-1, 0, 0]], dtype=float)
    pairs = [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3), (0, 4), (1, 4), (2, 4)]
    points = np.vstack([corners, [(corners[a] + corners[b]) / 2 for a, b in pairs]])
    tets = np.array([[0, 1, 2, 3, 5, 6, 7, 8, 9, 10], [0, 2, 1, 4, 7, 6, 5, 11, 13, 12]], dtype=np.int32)
    [stress] = averaged_stresses(points, tets, (np.abs(points) * [1e-3, 0, 0])[..., None], E, NU)
    assert equivalent_stress(stress[0], "von_mises") == pytest.approx(0, abs=1e-9)
    assert equivalent_stress(stress[3], "von_mises") == pytest.approx(E / (1 + NU) * 1e-3)


@given(st.lists(st.floats(-100, 100), min_size=3, max_size=3), st.integers(0, 1000))
def test_measures_follow_their_definitions_in_any_frame(principal, seed):
    a, b, c = principal
    turn = Rotation.random(None, seed).as_matrix()
    stress = (turn @ np.diag(principal) @ turn.T)[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    von_mises = math.sqrt(((a - b) ** 2 + (b - c) ** 2 + (a - c) ** 2) / 2)
    assert equivalent_stress(stress, "von_mises") == pytest.approx(von_mises, abs=1e-9)
    assert equivalent_stress(stress, "shear") == pytest.approx(max(abs(a - b), abs(b - c), abs(a - c)) / 2, abs=1e-9)
    assert equivalent_stress(stress, "principal") == pytest.approx(max(map(abs, principal)), abs=1e-9)
    assert principal_ratio(stress) * max(map(abs, principal)) == pytest.approx(min(map(abs, principal)), abs=1e-9)
