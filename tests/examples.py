"""Nodes, data and a yardstick that the library's tests share."""

from pathlib import Path

import numpy as np

_NODES = Path(__file__).parents[1] / "data" / "nodes"
DISK_NODES = np.loadtxt(_NODES / "disk62.csv", delimiter=",", skiprows=1)
DISK_POINTS = np.loadtxt(_NODES / "disk41.csv", delimiter=",", skiprows=1)
KERNELS = ["gaussian", "inverse_quadratic", "inverse_multiquadric", "multiquadric"]


def scattered(count, dimension, seed=0):
    return np.random.default_rng(seed).uniform(-1, 1, (count, dimension))


def lattice(*sides):
    return np.indices(sides, float).reshape(len(sides), -1).T


def smooth(points):
    return np.sin(1 + points.sum(axis=-1)) + np.cos(2 * points[..., 0])


def error(values, exact):
    return np.abs(np.subtract(values, exact)).max() / np.abs(exact).max()


def sphere(count):
    """Fibonacci points."""
    index = np.arange(count) + 0.5
    height, longitude = 1 - 2 * index / count, np.pi * (1 + 5**0.5) * index
    ring = np.sqrt(1 - height**2)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), height])
