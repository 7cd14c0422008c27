"""The limits and the criterion that experiments, claims and figures share."""

from math import comb

# What "accurate" means wherever the paper gives no number.
FOUR_DIGITS = 1e-4
# Section 4.1 calls this condition number acceptable for Direct.
SAFE_CONDITION = 1e12
# The pole that Section 5.1.4 names lies at i times this.
PAPERS_POLE = 1.4617904771448
# The paper's limit on N, by dimension.
PAPER_LIMITS = {2: 100, 3: 300}


def fills_a_space(nodes: int, dimension: int) -> bool:
    """Whether there are exactly as many polynomials up to some degree as there are nodes."""
    return any(comb(degree + dimension, dimension) == nodes for degree in range(nodes))


def exponent(nodes: int, dimension: int) -> int:
    """p_d(N): twice the least degree at which there are as many polynomials as nodes."""
    return 2 * next(k for k in range(nodes) if comb(k + dimension, dimension) >= nodes)


def norm_range(radius: float) -> float:
    """Where the two-norm over ε ends: at the paper's 0.9, unless the contour falls short of it."""
    return 0.9 if radius > 0.9 else 0.9 / 0.96 * radius
