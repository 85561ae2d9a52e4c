import subprocess
import sys
import textwrap
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from verification import Claim, verify
from verification.cli import main

PREAMBLE = """\
import os, time
from pathlib import Path
import numpy as np
from verification import Claim

def claim(id, algorithm=lambda problem, rng, ks: [rng.random()], bound=0.8, **fields):
    fields = {"generator": lambda rng: None, "ks": (1,), "statement": "a mean is bounded"} | fields
    return Claim(id=id, algorithm=algorithm, bound=lambda problem, k: bound, **fields)

"""


@pytest.fixture
def make_claim():
    """Build a claim with one check on one problem, unless told otherwise."""

    def make(algorithm=None, bound=1.0, **fields):
        defaults = {
            "id": "test/claim",
            "statement": "a mean is bounded",
            "generator": lambda rng: None,
            "ks": (1,),
        }
        formula = bound if callable(bound) else lambda problem, k: bound
        return Claim(algorithm=algorithm, bound=formula, **defaults | fields)

    return make


@pytest.fixture
def judge(make_claim):
    """Build a claim, and return its result."""

    def run(*arguments, seed=0, trials=None, **fields):
        return verify(make_claim(*arguments, **fields), seed=seed, trials=trials, jobs=0).claims[0]

    return run


@pytest.fixture
def claims_file(tmp_path, monkeypatch):
    """Write a file of claims into an empty working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())

    def write(body, name="mine.py"):
        Path(name).write_text(PREAMBLE + textwrap.dedent(body))
        return name

    return write


@pytest.fixture
def randopt(capsys):
    """Run the command in this process."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return SimpleNamespace(code=code, out=captured.out, err=captured.err)

    return run


@pytest.fixture
def launch():
    """Start an installed command in a process group of its own, and end it after the test."""
    started = []

    def start(program, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        command = [Path(sys.executable).with_name(program), *map(str, arguments)]
        started.append(subprocess.Popen(command, start_new_session=True, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 90
        while not condition():
            assert time.monotonic() < deadline, "the awaited event never came"
            time.sleep(0.02)

    return wait
