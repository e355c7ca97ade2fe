"""The package as it is installed: its command, its manual, pickles, and what a notebook shows."""

import copy
import html
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pytest
from support import FOUR_BAR, ROOT, assert_close, case, command, four_bar_pin

import kinemacro


@pytest.mark.parametrize("page", ["docs/python.md", "python/README.md", "README.md"])
def test_the_code_of_the_manual_runs(page: str) -> None:
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    names: dict[str, Any] = {}
    for block in blocks:
        exec(block, names)


def test_the_command_is_installed(tmp_path: Path) -> None:
    path = ROOT / "tests/cases/textbook/shaper.mech"
    assert "turns fully" in command("check", path).stdout
    assert (command("solve", path, "--at", "thta=1").returncode, command("--nothing").returncode) == (2, 2)
    assert command("expand", path, "-o", tmp_path / "shaper.h").returncode == 0
    assert "kinemacro expand " in (tmp_path / "shaper.h").read_text(encoding="utf-8")


def test_optional_libraries_are_not_imported() -> None:
    script = "import sys, kinemacro; kinemacro.Mechanism(kinemacro.gallery()['four-bar']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "kinemacro" in loaded
    assert not {"numpy", "pandas", "sympy", "casadi"} & set(loaded)


def test_a_missing_library_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "casadi", None)
    with pytest.raises(ModuleNotFoundError, match="pip install casadi"):
        kinemacro.Mechanism(FOUR_BAR).to_casadi()


def test_variants_pickle() -> None:
    variant = kinemacro.Mechanism(FOUR_BAR).with_params(r=0.03).with_units("in").with_params({"c": 0.11})
    for twin in (pickle.loads(pickle.dumps(variant)), copy.deepcopy(variant)):
        assert_close(twin.position(1.0).C.position, four_bar_pin(1.0, 0.03, 0.11))
        assert " in" in twin.draw()
    left = kinemacro.load(ROOT / "tests/poses/modes_and_limits.mech", mode="left_handed").ik
    assert pickle.loads(pickle.dumps(left)).position([0.15, 0.15]).psi.value < 0
    assert list(pickle.loads(pickle.dumps(variant.sweep(only="C")))) == list(variant.sweep(only="C"))


def test_a_rust_file_loads_and_pickles(tmp_path: Path) -> None:
    (tmp_path / "main.rs").write_text(f"kinemacro::mechanism! {{ mod rig {{ {FOUR_BAR} }} }}")
    mechanism = pickle.loads(pickle.dumps(kinemacro.load(tmp_path / "main.rs")))
    assert mechanism.name == "rig"
    assert_close(mechanism.position(1.0).C.position, four_bar_pin(1.0))


def test_a_notebook_shows_drawings() -> None:
    shaper = case("shaper")
    for shown, caption in (
        (shaper, "theta = 30°"),
        (shaper.position(0.0), "theta = 0°"),
        (shaper.draw("velocity"), "rad/s"),
    ):
        assert caption in "".join(ElementTree.fromstring(shown._repr_svg_() or "").itertext())
    assert shaper.position([float("nan")], errors="nan")._repr_svg_() is None
    report = shaper.report(steps=6)
    assert html.unescape(re.findall('<iframe .*srcdoc="([^"]*)"', report._repr_html_())[0]) == report


def test_figures_and_code_are_those_of_the_command() -> None:
    path = ROOT / "tests/cases/dynamics/falling_four_bar.mech"
    mechanism = kinemacro.load(path)
    assert (
        mechanism.draw("acceleration", at=1, speed=2)
        == command("draw", path, "acceleration", "--at=1", "--speed=2").stdout
    )
    assert mechanism.report(time=0.1, steps=5) == command("report", path, "--time=0.1", "--steps=5").stdout
    assert mechanism.to_rust() == command("expand", path).stdout
    assert mechanism.to_mjcf() == command("export", path, "--format=mjcf").stdout
    header, source = mechanism.to_c_library("bar.h", "bar", single=True, functions="position")
    assert "bar_position(" in header
    assert "bar_velocity(" not in header
    assert '#include "bar.h"' in source


def test_every_public_name_has_a_docstring() -> None:
    public = [getattr(module, name) for module in (kinemacro, kinemacro.synth) for name in module.__all__]
    for item in public:
        members = (
            [getattr(item, name) for name in dir(item) if not name.startswith("_")] if isinstance(item, type) else []
        )
        assert all(it.__doc__ for it in [item, *members] if callable(it) or isinstance(it, property)), item
