import pytest

from ecoepi_utils import load_model


@pytest.fixture
def read(tmp_path):
    """Load a model from text or bytes, by way of a file named model.yaml."""

    def load(content, set_name=None):
        path = tmp_path / "model.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_model(path, set_name)

    return load
