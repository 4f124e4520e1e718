import itertools
from importlib.util import find_spec

import pytest
import yaml

from ecoepi_utils import load_model

# heyoka has wheels for Linux only.
BACKENDS = ["heyoka", "scipy"] if find_spec("heyoka") else ["scipy"]


@pytest.fixture(params=BACKENDS)
def either_backend(request, monkeypatch):
    monkeypatch.setenv("ECOEPI_BACKEND", request.param)
    return request.param


@pytest.fixture
def system(tmp_path):
    """Return a function that builds a model from its equations and parameter values."""
    numbers = itertools.count()

    def build(equations, **parameters):
        path = tmp_path / f"system{next(numbers)}.yaml"
        text = yaml.safe_dump({"equations": equations, "parameters": parameters}, sort_keys=False)
        path.write_text(text, encoding="utf-8")
        return load_model(path)

    return build
