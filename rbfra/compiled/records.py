"""What `direct` and `assembly` are given. Arrays in lanes have shape (numbers, words, WIDTH)."""

from typing import NamedTuple

from rbfra._types import Array


class Geometry(NamedTuple):
    points: Array  # (batch, sources, dimension)
    kinds: Array  # (sources,)
    centers: Array  # (batch, dimension)
    term_values: Array  # (batch, terms, 2)


class Table(NamedTuple):
    """The packed form of a `TermTable`."""

    power: int  # twice the kernel's, or 0 for the Gaussian
    top: Array  # the highest derivative in each block, or -1 for the bare kernel
    bounds: Array  # where each derivative's terms start
    axes: Array  # each term's factors, ended by -1


class RightSides(NamedTuple):
    """Whatever a problem lacks is empty."""

    targets: Array  # (batch, 1, dimension)
    target_kind: int  # or -1
    data: Array  # (batch, sources, columns)
    smoothing: Array  # (batch, sources)
    probes: Array  # (size, probes)


class Tasks(NamedTuple):
    members: Array  # (tasks,)
    squares: Array  # (tasks, parts): ε²


class Results(NamedTuple):
    solutions: Array  # (tasks, size, columns, parts)
    spreads: Array  # (tasks, size), or empty
    inverse_pivots: Array  # (tasks, size, parts), or empty
    growth: Array  # (tasks,)


class Scratch(NamedTuple):
    """For measuring a row, in lanes."""

    sources: Array  # followed by the centre
    point: Array
    delta: Array
    coefficients: Array


class Space(NamedTuple):
    """For solving, in lanes."""

    matrix: Array
    inverses: Array  # of the pivots; during assembly, a row's monomials
    spreads: Array
    single: Array  # one number on its way in or out of the lanes
    largest: Array  # entry and spread
    measures: Array
    target: Array
