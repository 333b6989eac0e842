from pathlib import Path

import fscalc
import pytest


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def g():
    return fscalc.Grammar("S -> a S b | ε")
