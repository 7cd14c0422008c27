import numpy as np

import rbfra

rng = np.random.default_rng(0)
sites = rng.uniform(-2, 2, (300, 2))
heights = sites[:, 0] * np.exp(-(sites**2).sum(axis=1)) + rng.normal(0, 0.02, len(sites))

terrain = rbfra.RBFInterpolator(sites, heights, smoothing="auto", epsilon="auto")
assert terrain.leave_one_out().std() < 0.025  # little more than the noise

points = np.indices((17, 17)).reshape(2, -1).T / 5 - 1.6
gradient = terrain.gradient(points)
exact = ([1, 0] - 2 * points[:, :1] * points) * np.exp(-(points**2).sum(axis=1, keepdims=True))
assert np.abs(gradient - exact).max() < 0.1
