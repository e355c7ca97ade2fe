"""Rivals from PyPI, for the pin C of crank_rocker in all three orders.

    python3 -m venv target/rivals
    target/rivals/bin/pip install pylinkage numba wrenfold casadi
    cargo run --release --example bench -- --python target/rivals/bin/python

The benchmark starts this script and talks to it in lines of JSON. It sends the samples, and gets
the rivals' versions and results. Then it names a rival whenever that one's turn comes, and gets the
nanoseconds for a pose. The generated code needs `cc` and `c++`.
"""

import ctypes
import json
import math
import re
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

# Our single calls' sine and cosine (scalar_trig.rs) for an angle of moderate size, in C.
TRIGONOMETRY = """
#include <string.h>
static const double TABLE[] = {%s};
static double our_sin, our_cos;
static inline void our_sin_cos(double x) {
    const double shift = 6755399441055744.0, marker = x * (256 / 3.141592653589793) + shift, k = marker - shift;
    const double step = 1.5707963267948966 / 128, head = 1.5707963109016418 / 128;
    const double rest = x - k * head - k * (step - head), fine = k * (-6.123233995736766e-17 / 128);
    unsigned long long bits;
    memcpy(&bits, &marker, sizeof bits);
    const double *entry = TABLE + bits %% 512, sine = entry[0], cosine = entry[128], minus_sine = entry[256];
    const double r = rest + fine, r2 = r * r, corrected = rest + (fine + TABLE[768 + bits %% 128]);
    const double odd = r * r2 * (r2 * 0.008333323622144317 - 0.16666666666656507);
    const double even = r2 * (r2 * 0.041666598688353935 - 0.4999999999992888);
    our_sin = sine + (cosine * corrected + (cosine * odd + sine * even));
    our_cos = cosine + (minus_sine * corrected + (minus_sine * odd + cosine * even));
}
"""


def with_our_trigonometry(code, call):
    """The generated code and its call, with the library's sine and cosine replaced."""
    code, count = re.subn(r"(?:std::)?\b(sin|cos)\(\w+\)", r"our_\1", code)
    if count != 2:
        raise ValueError(f"expected one sine and one cosine, but found {count} calls")
    exact = np.sin(np.arange(768, dtype=np.longdouble) * np.arctan(np.longdouble(1)) / 64)
    sines = exact.astype(float)
    lost = (exact - sines).astype(float)
    turned_back = lost[:128] * sines[128:256] - lost[128:256] * sines[:128]
    table = ", ".join(map(repr, [*sines.tolist(), *turned_back.tolist()]))
    return TRIGONOMETRY % table + code, f"if (!(fabs(q[i]) <= 8e5)) return 0; our_sin_cos(q[i]); {call}"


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


def compiled(compiler, name, code, call, samples):
    source = code + LOOP % ('extern "C"' if compiler == "c++" else "", call)
    with tempfile.TemporaryDirectory() as folder:
        path, library = Path(folder, name), Path(folder, "rival.so")
        path.write_text(source)
        flags = ["-O3", "-fno-math-errno", "-fno-semantic-interposition", "-shared", "-fPIC"]
        subprocess.run([compiler, *flags, path, "-o", library, "-lm"], check=True)
        run = ctypes.CDLL(str(library)).run
    out = np.zeros((len(samples[0]), 6))
    arguments = [array.ctypes.data_as(ctypes.c_void_p) for array in (*samples, out)] + [ctypes.c_long(len(out))]

    def solve():
        if not run(*arguments):
            raise ArithmeticError(f"{name} finds no pose")

    solve()
    return solve, out.tolist(), samples


def casadi_code():
    import casadi

    inputs = [casadi.SX.sym(name) for name in ("q", "qd", "qdd")]
    results = casadi.cse(casadi.vertcat(*motion(*inputs, casadi, casadi.jacobian)))
    generator = casadi.CodeGenerator("pin")
    generator.add(casadi.Function("pin", inputs, [results]))
    call = "const double *in[] = {q + i, qd + i, qdd + i}; pin(in, &out, 0, 0, 0);"
    return generator.dump(), call


def wrenfold_code():
    import wrenfold
    from wrenfold import sym

    def pin(q: wrenfold.FloatScalar, qd: wrenfold.FloatScalar, qdd: wrenfold.FloatScalar):
        results = motion(q, qd, qdd, sym, lambda value, by: value.diff(by))
        return [wrenfold.OutputArg(value, name=f"out{at}") for at, value in enumerate(results)]

    code = "#include <cmath>\n#include <cstdint>\n" + wrenfold.generate_function(pin, wrenfold.CppGenerator())
    call = "pin<double>(q[i], qd[i], qdd[i], out[0], out[1], out[2], out[3], out[4], out[5]);"
    return code, call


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
    rivals = {"pylinkage": with_pylinkage(samples)}
    generated = {"wrenfold": ("c++", "rival.cpp", wrenfold_code()), "CasADi": ("cc", "rival.c", casadi_code())}
    for name, (compiler, file, source) in generated.items():
        rivals[name] = compiled(compiler, file, *source, samples)
        rivals[f"{name}, our trigonometry"] = compiled(compiler, file, *with_our_trigonometry(*source), samples)
    answer = {
        name: {"results": results, "samples": [list(row) for row in used]}
        for name, (_, results, used) in rivals.items()
    }
    answer["versions"] = [f"{name} {version(name.lower())}" for name in [*generated, "pylinkage"]]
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
