import numpy as np
from scipy.sparse import eye_array
from scipy.sparse.linalg import splu

import rbfra

index = np.arange(2000) + 0.5
z, longitude = 1 - index / 1000, np.pi * (1 + np.sqrt(5)) * index
x, y = np.sqrt(1 - z**2) * np.cos(longitude), np.sqrt(1 - z**2) * np.sin(longitude)
nodes = np.column_stack([x, y, z])  # on the unit sphere, a point is its own normal
laplacian = rbfra.fd_matrix(nodes, nodes, 19, "laplacian", normals=nodes, epsilon=0)

# Harmonics of degrees 1 and 6 decay like exp(-2t) and exp(-42t).
coarse, fine = z, 6 * z * np.real((x + 1j * y) ** 5)
u = start = coarse + fine
half_step = 0.001 / 2 * laplacian
implicit = splu((eye_array(len(nodes)) - half_step).tocsc())
for _ in range(50):  # Crank–Nicolson, up to t = 0.05
    u = implicit.solve(u + half_step @ u)
exact = np.exp(-0.1) * coarse + np.exp(-2.1) * fine
assert np.abs(u - exact).max() < 5e-3
