"""The coefficients of the Radau IIA method, worked out from its nodes.

A step of length h from y is the polynomial u(s) = y + sum_j l_j(s) Z_j, for s from 0 to 1, whose slope is h f(u) at
each node. The l_j are Lagrange's polynomials on 0 and the nodes, so the increments Z_j solve Z = h A f(y + Z).
"""

import numpy as np
from numpy.polynomial import Legendre

STAGES = 5
_POLYNOMIAL = Legendre.basis(STAGES, domain=[0, 1]) - Legendre.basis(STAGES - 1, domain=[0, 1])
#: Its zeros, of which the last is 1.
NODES = np.append(np.sort(np.array(_POLYNOMIAL.roots(), float))[:-1], 1.0)

_POINTS = np.append(0.0, NODES)
_GAPS = _POINTS[:, None] - _POINTS + np.eye(STAGES + 1)
_WEIGHTS = 1 / _GAPS.prod(axis=1)
#: l_j(s) is this factor times the product of (s - c) over 0 and the other nodes c.
LAGRANGE_FACTORS = _WEIGHTS[1:].copy()

# The slope of each Lagrange polynomial (column) at each point (row), by the barycentric formula.
_SLOPES = _WEIGHTS / _WEIGHTS[:, None] / _GAPS
_SLOPES -= np.diag(_SLOPES.sum(axis=1))
#: The weights of the increments in the slope of u at the step's start, and at its end.
START_SLOPE, END_SLOPE = _SLOPES[0, 1:].copy(), _SLOPES[-1, 1:].copy()
#: The matrix A.
MATRIX = np.linalg.inv(_SLOPES[1:, 1:])

# In the basis of A's eigenvectors, Newton's linear system falls into one for each eigenvalue. Of a complex pair only
# one is solved, and counts twice.
_EIGENVALUES, _VECTORS = np.linalg.eig(MATRIX)
_KEPT = _EIGENVALUES.imag >= 0
EIGENVALUES = _EIGENVALUES[_KEPT]
SYSTEMS = len(EIGENVALUES)
#: From the stages to those systems (system, stage), and back (stage, system), of which the real part is taken.
TO_SYSTEMS = np.ascontiguousarray(np.linalg.inv(_VECTORS)[_KEPT])
FROM_SYSTEMS = np.ascontiguousarray(_VECTORS[:, _KEPT] * np.where(EIGENVALUES.imag > 0, 2, 1))
