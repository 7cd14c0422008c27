"""envs/run, on a copy whose lock file is empty."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from workflow.command import snakemake_arguments
from workflow.core.paths import ROOT


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(ROOT / "envs", tmp_path / "a clone/envs")
    (tmp_path / "a clone/envs/requirements.lock").write_text("")
    return tmp_path / "a clone"


def run(clone, *command, python=sys.executable):
    environment = os.environ | {"PYTHON": str(python), "PIP_NO_INDEX": "1"}
    return subprocess.run(
        [clone / "envs/run", *command], env=environment, capture_output=True, text=True
    )


def test_an_unfinished_install_is_redone_once(clone):
    (clone / ".venv/lib").mkdir(parents=True)
    (clone / ".venv/lib/half").touch()
    show = ("python", "-c", "import sys; print(sys.prefix, sys.argv[1:]); sys.exit(3)", "a b", "--")
    first, second = run(clone, *show), run(clone, *show)
    assert first.stdout == second.stdout == f"{clone / '.venv'} ['a b', '--']\n"
    assert first.returncode == 3
    assert "installing" in first.stderr
    assert second.stderr == ""
    assert not (clone / ".venv/lib/half").exists()


def test_an_old_python_is_named(clone):
    old = clone / "python"
    old.write_text('#!/bin/sh\n[ "$1" = --version ] && echo Python 3.8.10\n')
    old.chmod(0o755)
    result = run(clone, "true", python=old)
    assert result.returncode == 1
    assert re.search("needs Python 3.11 or newer.*Python 3.8.10", result.stderr)


@pytest.mark.parametrize(
    ("grades", "expected"), [((2, 0), "python3"), ((1, 2), "python3"), ((2, 1), "python3.11")]
)
def test_an_interpreter_with_wheels_is_preferred(clone, grades, expected):
    (clone / "bin").mkdir()
    for name in "python3.11", "python3.12", "python3.13", "python3", "python", "python3.14":
        grade = dict(zip(("python3.11", "python3"), grades, strict=True)).get(name, 1)
        (clone / "bin" / name).write_text(
            f'#!/bin/sh\n[ "$1" = -I ] && echo {name} || exit {grade}\n'
        )
        (clone / "bin" / name).chmod(0o755)
    environment = {"PATH": f"{clone / 'bin'}:/usr/bin:/bin"}
    result = subprocess.run(
        [clone / "envs/run", "true"], env=environment, capture_output=True, text=True
    )
    assert result.stdout.split() == [expected]


def test_the_lock_files_pin_every_dependency_and_nothing_else():
    lines = [line for lock in ROOT.glob("envs/*.lock") for line in lock.read_text().splitlines()]
    pins = [line for line in lines if not line.startswith("#")]
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+", pin) for pin in pins)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    needed = {re.match(r"[\w-]+", item)[0] for group in groups for item in group}
    assert needed <= {pin.partition("==")[0] for pin in pins}


def test_the_installed_command_finds_nodes_from_where_it_was_typed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arguments = snakemake_arguments(tmp_path / "out", ["study", "--config", "nodes=my nodes.csv"])
    assert arguments[-4:] == [
        str(tmp_path / "out"),
        "study",
        "--config",
        f"nodes={tmp_path}/my nodes.csv",
    ]
