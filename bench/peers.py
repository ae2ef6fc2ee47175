"""Times one call of POT for bench/peers.R, which passes the samples as raw doubles."""
import sys
import time
from unittest.mock import MagicMock

import numpy as np
import ot

task, x_file, y_file, columns = sys.argv[1:5]
x, y = (np.fromfile(name).reshape(-1, int(columns)) for name in (x_file, y_file))
a, b = ot.unif(len(x)), ot.unif(len(y))

if task == "emd":
    costs = ot.dist(x, y)
    start = time.perf_counter()
    plan = ot.emd(a, b, costs, numItermax=10**9)
    print(time.perf_counter() - start, (plan * costs).sum())
else:
    # ot.dr imports these for other functions, and autograd's numpy stands for the plain one.
    for name in ("pymanopt", "pymanopt.function", "pymanopt.manifolds", "pymanopt.solvers"):
        sys.modules[name] = MagicMock()
    sys.modules["autograd"] = MagicMock(numpy=np)
    sys.modules["autograd.numpy"] = np
    from ot.dr import projection_robust_wasserstein

    settings = dict(zip(("tau", "reg", "stopThr", "maxiter"), map(float, sys.argv[5:])))
    np.random.seed(1)
    start = time.perf_counter()
    _, basis = projection_robust_wasserstein(x, y, a, b, k=2, **settings)
    print(time.perf_counter() - start, *basis.T.ravel())
