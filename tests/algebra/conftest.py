import itertools

import pytest
import yaml

from ecoepi_utils import load_model


@pytest.fixture
def make(tmp_path):
    """Return a function that builds a model from its equations and parameter values."""
    numbers = itertools.count()

    def build(equations, **parameters):
        path = tmp_path / f"model{next(numbers)}.yaml"
        path.write_text(yaml.safe_dump({"equations": equations, "parameters": parameters}, sort_keys=False))
        return load_model(path)

    return build
