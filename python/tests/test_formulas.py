"""What the cases leave open of the formulas: their parameters, and their refusals."""

import casadi
import numpy as np
import pytest
import sympy
from support import FOUR_BAR, PENDULUM, ROOT, assert_close, case, four_bar_pin, samples

import kinemacro


def test_parameters_are_symbols() -> None:
    formulas = kinemacro.Mechanism(FOUR_BAR).to_sympy()
    pin = sympy.lambdify(sympy.symbols("theta r c"), list(formulas.C.position), cse=True)
    theta = np.linspace(0.5, 5.5, 9)
    assert_close(np.transpose(pin(theta, 0.065, 0.11)), four_bar_pin(theta, 0.065, 0.11))


def test_other_parameters_are_numbers_of_the_variant() -> None:
    formulas = kinemacro.Mechanism(FOUR_BAR).with_params(r=0.07).to_casadi("c")
    assert formulas.symbols.values == {"c": 0.12}
    arguments = [formulas.symbols.q, formulas.symbols.params["c"]]
    pin = casadi.Function("pin", arguments, [formulas.C.position.T, casadi.mmin(casadi.vertcat(*formulas.conditions))])
    assert_close(pin(1.0, 0.125)[0].full(), [four_bar_pin(1.0, 0.07, 0.125)])
    # Out of reach, a formula must not pass for a pose.
    assert np.isnan(pin(0.0, 0.12)[0].full()).all()
    assert (pin(1.0, 0.12)[1], pin(0.0, 0.12)[1]) == (1, 0)


def test_the_equation_of_a_pendulum() -> None:
    formulas = kinemacro.Mechanism(PENDULUM).to_sympy()
    theta, effort, m, length, x, y = sympy.symbols("theta theta_effort m l push_x push_y")
    torque = effort + length * ((y - 9.81 * m) * sympy.cos(theta) - x * sympy.sin(theta))
    assert sympy.simplify(formulas.input_accelerations - torque / (m * length**2)) == 0


def test_a_whole_formula_passes_a_change_point() -> None:
    formulas = case("drag_link").to_sympy()
    pin = sympy.lambdify(formulas.symbols.q, list(formulas.C.position), "math")
    for sample in samples(ROOT / "tests/cases/textbook/drag_link.mech"):
        assert_close(pin(sample["at"]["theta"]), sample["expect"]["points"]["C"]["position"], 1e-7)


def test_a_parameter_that_would_undo_a_change_point_is_refused() -> None:
    mechanism = kinemacro.Mechanism(FOUR_BAR.replace("40 mm", "60 mm").replace("79 mm", "90 mm"))
    with pytest.raises(kinemacro.UsageError, match="leave `r` and `c` out of `params`"):
        mechanism.to_sympy()
    assert mechanism.to_sympy([]).C.position.free_symbols == {sympy.Symbol("theta")}
    without = mechanism.with_params(r=0.05).to_sympy()
    pin = sympy.lambdify(sympy.symbols("theta r c"), list(without.C.position))
    assert_close(np.transpose(pin(np.arange(9.0), 0.045, 0.12)), four_bar_pin(np.arange(9.0), 0.045))


def test_the_formulas_of_a_variant_pass_its_own_change_point() -> None:
    formulas = kinemacro.Mechanism(FOUR_BAR).with_params(r=0.06).to_casadi([])
    pin = casadi.Function("pin", [formulas.symbols.q], [formulas.C.position])
    # The motion goes smoothly on through theta = 0, into the mirror image.
    assert_close(pin(-1.0).full().ravel(), four_bar_pin(1.0, 0.06) * [1, -1])
