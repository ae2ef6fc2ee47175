"""Times one task of POT for bench/pot.R."""
import statistics
import sys
import time
import warnings
from unittest.mock import MagicMock

import numpy as np
import ot


def timed(work):
    """The median seconds of as many calls as fit in half a second, and the last result."""
    seconds = []
    while sum(seconds) < 0.5:
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return [statistics.median(seconds), *np.ravel(result)]


def exact(x, y, power):
    """The cost of exact transport, with the time for its matrix of costs."""
    a, b = ot.unif(len(x)), ot.unif(len(y))
    metric = {1: "euclidean", 2: "sqeuclidean"}[power]
    return timed(lambda: ot.emd2(a, b, ot.dist(x, y, metric), numItermax=10**9))


def move(x, y, new, *shares):
    """New rows under EMDTransport, then under SinkhornTransport at each share of the mean cost."""
    mean_cost = ot.dist(x, y).mean()
    maps = [ot.da.EMDTransport(max_iter=10**8)] + [
        ot.da.SinkhornTransport(share * mean_cost, "sinkhorn_log", max_iter=150, tol=1e-5)
        for share in shares
    ]
    # The smallest shares do not converge, and are kept as a user would get them. They can also
    # overflow at a far row, which gives NaN.
    np.seterr(over="ignore", invalid="ignore", divide="ignore")
    warnings.filterwarnings("ignore", "Sinkhorn did not converge")
    start = time.perf_counter()
    moved = [each.fit(Xs=x, Xt=y).transform(Xs=new) for each in maps]
    return [time.perf_counter() - start, *np.ravel(moved)]


def project(x, y, *settings):
    """The projection of POT's own PRW solver."""
    # ot.dr imports these for other functions, and autograd's numpy stands for the plain one.
    for name in ("", ".function", ".manifolds", ".optimizers", ".solvers"):
        sys.modules["pymanopt" + name] = MagicMock()
    for name in ("sklearn", "sklearn.decomposition"):
        sys.modules[name] = MagicMock()
    sys.modules["autograd"] = MagicMock(numpy=np)
    sys.modules["autograd.numpy"] = np
    from ot.dr import projection_robust_wasserstein as solve

    named = dict(zip(("tau", "reg", "stopThr", "maxiter"), settings))
    a, b = ot.unif(len(x)), ot.unif(len(y))
    np.random.seed(1)
    start = time.perf_counter()
    _, basis = solve(x, y, a, b, k=2, **named)
    return [time.perf_counter() - start, *basis.T.ravel()]


task, columns, files, *numbers = sys.argv[1:]
output, *inputs = files.split(",")
matrices = [np.fromfile(name).reshape(-1, int(columns)) for name in inputs]
tasks = {"exact": exact, "move": move, "project": project}
np.array(tasks[task](*matrices, *map(float, numbers))).tofile(output)
