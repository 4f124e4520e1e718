"""Where the notebooks and model files that come with the package are."""

from pathlib import Path


def bundled(folder: str) -> Path:
    """Return the package's own `params` or `notebooks`: inside it when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    inside = package / "bundled" / folder
    return inside if inside.is_dir() else package.parent / folder
