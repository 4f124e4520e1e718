from pathlib import Path
from types import SimpleNamespace

import pytest

from ecoepi_utils.commands.cli import main

FILES = {
    "prey.yaml": """\
equations:
  x: r*x*(1 - x/K) - a*x*y/(1 + b*x)
  y: e*a*x*y/(1 + b*x) - d*y
parameters: {r: 1, K: 2, a: 1, b: 1, e: 0.5, d: 0.2}
sets:
  enriched: {K: 5}
""",
    "decay.yaml": "equations: {N: -lambda*N}\nparameters: {lambda: 1}\nstart: {N: 2}\nuntil: 4\n",
    "sir.yaml": "equations: {S: -b*S*I/N, I: b*S*I/N - g*I, R: g*I}\nparameters: {b: 0.3, g: 0.1, N: 1000}\n",
}


@pytest.fixture
def ecoepi(tmp_path, monkeypatch, capsys):
    """Run a command line in a folder that holds a few model files."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def run(line, *more):
        status = main([*line.split(), *more])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
