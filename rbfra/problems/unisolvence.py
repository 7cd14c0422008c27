"""Whether the conditions determine the polynomial terms."""

from collections.abc import Callable

import numpy as np

from rbfra.exceptions import singular
from rbfra.problems.exact_ranks import determines_polynomials
from rbfra.problems.matrices import polynomial_blocks
from rbfra.problems.problem import Problem


def check_unisolvent(problem: Problem, describe: Callable[[int], str]) -> None:
    """Refuse nodes on which some non-zero polynomial of the given degree vanishes."""
    if problem.degree < 1:
        return
    sizes = np.linalg.svd(polynomial_blocks(problem), compute_uv=False)
    for member in np.flatnonzero(~(sizes[:, -1] > 1e-11 * sizes[:, 0])):
        if not determines_polynomials(problem.take(np.array([member]))):
            raise singular(
                f"{describe(int(member))} do not determine a polynomial of `degree` "
                f"{problem.degree}: the matrix of monomials does not have full column rank. "
                "Lower `degree`, or use more nodes that are in general position."
            )
