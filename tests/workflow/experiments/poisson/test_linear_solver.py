import numpy as np
import pytest
import scipy.sparse as sparse
import scipy.sparse.linalg

from workflow.experiments.poisson.bicgstab import bicgstab
from workflow.experiments.poisson.ilu import ILU0


def convection_diffusion(size):
    line = sparse.diags_array([-1.3, 2.0, -0.7], offsets=[-1, 0, 1], shape=(size, size))
    return sparse.csr_array(sparse.kronsum(line, line))


def unchanged(vector):
    return vector


def test_factors_reproduce_the_matrix_on_its_pattern_and_nowhere_else():
    random = np.random.default_rng(0)
    dense = random.normal(size=(40, 40)) * (random.random((40, 40)) < 0.15) + 8 * np.eye(40)
    ilu = ILU0(sparse.csr_array(dense))
    factors, pattern = ilu.factors.toarray(), dense != 0
    product = (np.tril(factors, -1) + np.eye(40)) @ np.triu(factors)
    np.testing.assert_array_equal(factors != 0, pattern)
    np.testing.assert_allclose(product[pattern], dense[pattern], atol=1e-13)
    assert np.abs(product[~pattern]).max() > 1e-2
    x = random.normal(size=40)
    np.testing.assert_allclose(ilu(product @ x), x, atol=1e-12)


def test_a_missing_diagonal_entry_is_refused():
    with pytest.raises(ValueError, match="diagonal"):
        ILU0(sparse.csr_array([[0.0, 1.0], [1.0, 1.0]]))


def test_an_exact_preconditioner_takes_half_an_iteration():
    tridiagonal = sparse.diags_array([-1.0, 3.0, -1.5], offsets=[-1, 0, 1], shape=(30, 30)).tocsr()
    solve = bicgstab(tridiagonal, np.ones(30), ILU0(tridiagonal), 1e-10, 10)
    assert (solve.iterations, solve.outcome) == (0.5, "converged")


def test_two_distinct_eigenvalues_take_one_and_a_half_iterations():
    matrix = sparse.diags_array([1.0, 3.0] * 5).tocsr()
    assert bicgstab(matrix, np.arange(1.0, 11), unchanged, 1e-10, 10).iterations == 1.5


def test_solution_and_count_agree_with_scipy():
    matrix = convection_diffusion(25)
    right_side, ilu = np.cos(np.arange(625.0)), ILU0(matrix)
    solve = bicgstab(matrix, right_side, ilu, 1e-10, 100)
    whole_steps = []
    scipy.sparse.linalg.bicgstab(
        matrix,
        right_side,
        rtol=1e-10,
        M=scipy.sparse.linalg.LinearOperator(matrix.shape, ilu),
        callback=whole_steps.append,
    )
    assert int(solve.iterations) == len(whole_steps)
    assert solve.residual <= 1e-10
    np.testing.assert_allclose(solve.x, np.linalg.solve(matrix.toarray(), right_side), atol=1e-8)


@pytest.mark.parametrize(("tolerance", "limit"), [(1e-10, 3), (1e-19, 60)])
def test_a_solve_that_misses_its_tolerance_says_so(tolerance, limit):
    matrix, right_side = convection_diffusion(25), np.cos(np.arange(625.0))
    solve = bicgstab(matrix, right_side, ILU0(matrix), tolerance, limit)
    residual = np.linalg.norm(right_side - matrix @ solve.x) / np.linalg.norm(right_side)
    assert solve.outcome != "converged"
    assert solve.residual == pytest.approx(residual, abs=0)
    assert solve.residual > tolerance


@pytest.mark.parametrize("entry", [1.0, np.nan])
def test_a_zero_pivot_or_nan_is_a_breakdown(entry):
    matrix = sparse.csr_array([[1.0, 1.0], [1.0, entry]])
    assert bicgstab(matrix, np.array([1.0, 2.0]), ILU0(matrix), 1e-10, 5).outcome == "breakdown"
