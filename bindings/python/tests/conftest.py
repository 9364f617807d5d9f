"""The tests run the installed package. RECAPTURE is the path of the command to compare it with."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest


@pytest.fixture
def repository() -> Path:
    return Path(__file__).parents[3]


@pytest.fixture
def command() -> Callable[..., str]:
    def output(*arguments: object) -> str:
        call = [os.environ["RECAPTURE"], *map(str, arguments)]
        return subprocess.run(call, capture_output=True, check=True, encoding="utf-8").stdout

    return output
