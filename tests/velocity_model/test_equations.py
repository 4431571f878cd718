import numpy as np
from hypothesis import given, settings, strategies as st
from scipy.sparse import csr_array

from vtiflow.velocity_model.inversion.equations import EquationBlock, NormalEquations, Penalty


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(0, 10_000))
def test_the_banded_solution_is_that_of_dense_least_squares(seed):
    rng, size = np.random.default_rng(seed), 30
    equations, dense, wanted = NormalEquations(size), [], []
    for _ in range(5):
        width = rng.integers(1, 12)
        first, rows = rng.integers(size - width + 1), rng.normal(size=(4, width)) * (rng.random(width) < 0.7)
        wanted.append(rng.normal(size=4))
        free = np.linalg.qr(rng.normal(size=(4, 1)))[0].T
        equations.add_blocks([EquationBlock(first, csr_array(rows), wanted[-1], None, csr_array(free))])
        rows = rows - free.T @ free @ rows
        dense.append(np.pad(rows, ((0, 0), (first, size - first - width))))
    columns = np.array([np.arange(size), rng.integers(size, size=size)])
    penalty = Penalty(
        columns, np.outer([1, 0.3], np.ones(size)), rng.normal(size=size), rng.uniform(1, 2, size)
    )
    equations.add_penalties([penalty])
    root = np.sqrt(penalty.weight)
    dense.append(root[:, None] * (np.eye(size) + 0.3 * np.eye(size)[columns[1]]))
    exact = np.linalg.lstsq(np.vstack(dense), np.concatenate([*wanted, root * penalty.residual]))[0]
    right = equations.right + np.vstack(dense[:-1]).T @ np.concatenate(wanted)
    np.testing.assert_allclose(equations.solve(right), exact, atol=1e-9)
