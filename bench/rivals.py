"""Rivals from PyPI, for the pin C of crank_rocker in all three orders.

    python3 -m venv target/rivals
    target/rivals/bin/pip install pylinkage numba wrenfold casadi
    cargo run --release --example bench -- --python target/rivals/bin/python

The benchmark starts this script and talks to it in lines of JSON. It sends the samples, and gets
each rival's version and results. Then it names a rival whenever that one's turn comes, and gets the
nanoseconds for a pose. The generated code needs `cc` and `c++`.
"""

import ctypes
import json
import math
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

import numpy as np

CRANK, COUPLER, ROCKER, BASE = 0.04, 0.12, 0.08, 0.1

# The loop shares a file with the generated function, so that the compiler can inline it.
LOOP = """
#include <math.h>
%s int run(const double *q, const double *qd, const double *qdd, double *out, long count) {
    for (long i = 0; i < count; i++, out += 6) {
        %s
        if (!isfinite(out[4])) return 0;
    }
    return 1;
}
"""


def motion(q, qd, qdd, library, derivative):
    """C, and its rates by the library's own differentiation."""
    bx, by = CRANK * library.cos(q), CRANK * library.sin(q)
    dx, dy = BASE - bx, -by
    per_square = 1 / (dx * dx + dy * dy)
    along = 0.5 + 0.5 * (COUPLER**2 - ROCKER**2) * per_square
    across = library.sqrt(COUPLER**2 * per_square - along * along)
    position = [bx + along * dx - across * dy, by + along * dy + across * dx]
    slope = [derivative(value, q) for value in position]
    bend = [derivative(value, q) for value in slope]
    return position + [s * qd for s in slope] + [s * qdd + b * (qd * qd) for s, b in zip(slope, bend)]


def compiled(compiler, name, source, samples):
    with tempfile.TemporaryDirectory() as folder:
        path, library = Path(folder, name), Path(folder, "rival.so")
        path.write_text(source)
        flags = ["-O3", "-fno-math-errno", "-fno-semantic-interposition", "-shared", "-fPIC"]
        subprocess.run([compiler, *flags, path, "-o", library, "-lm"], check=True)
        run = ctypes.CDLL(str(library)).run
    out = np.zeros((len(samples[0]), 6))
    arguments = [ctypes.c_void_p(array.ctypes.data) for array in (*samples, out)] + [ctypes.c_long(len(out))]

    def solve():
        if not run(*arguments):
            raise ArithmeticError(f"{name} finds no pose")

    solve()
    return solve, out.tolist(), samples


def with_casadi(samples):
    import casadi

    inputs = [casadi.SX.sym(name) for name in ("q", "qd", "qdd")]
    results = casadi.cse(casadi.vertcat(*motion(*inputs, casadi, casadi.jacobian)))
    generator = casadi.CodeGenerator("pin")
    generator.add(casadi.Function("pin", inputs, [results]))
    call = "const double *in[] = {q + i, qd + i, qdd + i}; pin(in, &out, 0, 0, 0);"
    return compiled("cc", "casadi.c", generator.dump() + LOOP % ("", call), samples)


def with_wrenfold(samples):
    import wrenfold
    from wrenfold import sym

    def pin(q: wrenfold.FloatScalar, qd: wrenfold.FloatScalar, qdd: wrenfold.FloatScalar):
        results = motion(q, qd, qdd, sym, lambda value, by: value.diff(by))
        return [wrenfold.OutputArg(value, name=f"out{at}") for at, value in enumerate(results)]

    code = "#include <cmath>\n#include <cstdint>\n" + wrenfold.generate_function(pin, wrenfold.CppGenerator())
    call = "pin<double>(q[i], qd[i], qdd[i], out[0], out[1], out[2], out[3], out[4], out[5]);"
    return compiled("c++", "wrenfold.cpp", code + LOOP % ('extern "C"', call), samples)


def with_pylinkage(samples):
    import numba  # Without it pylinkage would quietly run interpreted.
    from pylinkage.actuators import Crank
    from pylinkage.components import Ground
    from pylinkage.dyads import RRRDyad
    from pylinkage.simulation import Linkage

    # It steps the crank itself, at one speed and acceleration for a whole run.
    q, qd, qdd = samples
    step = math.tau / len(q)
    a, d = Ground(0.0, 0.0), Ground(BASE, 0.0)
    crank = Crank(a, CRANK, angular_velocity=step, initial_angle=q[0] - step)
    linkage = Linkage([a, d, crank, RRRDyad(crank.output, d, COUPLER, ROCKER, x=0.14, y=0.07)])
    linkage.set_input_velocity(crank, omega=qd[1], alpha=qdd[1])

    def solve():
        return linkage.step_fast_with_kinematics(iterations=len(q))

    results = np.hstack([order[:, 3] for order in solve()])
    return solve, results.tolist(), [q, np.full_like(q, qd[1]), np.full_like(q, qdd[1])]


def main():
    samples = [np.array(values) for values in json.loads(input())]
    makers = {"wrenfold": with_wrenfold, "CasADi": with_casadi, "pylinkage": with_pylinkage}
    rivals = {name: make(samples) for name, make in makers.items()}
    answer = {
        name: {"version": version(name.lower()), "results": results, "samples": [list(row) for row in used]}
        for name, (_, results, used) in rivals.items()
    }
    print(json.dumps(answer), flush=True)
    for line in sys.stdin:
        solve = rivals[json.loads(line)][0]
        # The first run warms the caches, and the others spread the cost of the clock.
        solve()
        start = time.perf_counter_ns()
        solve()
        solve()
        print((time.perf_counter_ns() - start) / (2 * len(samples[0])), flush=True)


if __name__ == "__main__":
    main()
