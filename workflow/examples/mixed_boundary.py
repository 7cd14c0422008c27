import numpy as np
from scipy.sparse import eye_array, vstack
from scipy.sparse.linalg import spsolve

import rbfra

grid = np.indices((41, 41)).reshape(2, -1).T / 40
x, y = grid.T
walls, sides = (x == 0) | (x == 1), (x > 0) & (x < 1) & ((y == 0) | (y == 1))
inside = ~walls & ~sides

# ∇·(k∇u) = f, with k = 1 + x². The data are those of a known solution.
exact, slope = np.exp(x) * np.cos(3 * y), -3 * np.exp(x) * np.sin(3 * y)
f = (2 * x - 8 * (1 + x**2)) * exact
k, outward = 1 + x[inside] ** 2, np.sign(y[sides] - 0.5)
diffusion = {(2, 0): k, (0, 2): k, (1, 0): 2 * x[inside]}
robin = {(0, 1): outward, (0, 0): 2}  # ∂u/∂n + 2u is given on the sides, and u on the walls

matrix = vstack(
    [
        rbfra.fd_matrix(grid[inside], grid, 25, diffusion, epsilon=0.5),
        rbfra.fd_matrix(grid[sides], grid, 25, robin, epsilon=0.5),
        eye_array(len(grid), format="csr")[walls],
    ]
)
data = [f[inside], outward * slope[sides] + 2 * exact[sides], exact[walls]]
u = spsolve(matrix.tocsc(), np.concatenate(data))
assert np.abs(u - exact).max() < 1e-4
