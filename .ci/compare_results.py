"""Usage: compare_results.py COMMITTED FRESH. Fail unless both have the same figures and the same verdicts.

Pixels and the last digits of a finding may differ between machines, so they are not compared.
"""

import json
import sys
from pathlib import Path


def results(folder: Path) -> set[str]:
    found = {f"{path.parent.name}: figure {path.name}" for path in folder.glob("*/*.png")}
    for path in folder.glob("*/claims.json"):
        claims = json.loads(path.read_bytes())
        found |= {f"{path.parent.name}: {c['id']} {c['verdict']} ({c['method']})" for c in claims}
    return found


if __name__ == "__main__":
    committed, fresh = (results(Path(folder)) for folder in sys.argv[1:])
    for result in sorted(committed ^ fresh):
        print(f"{'only committed' if result in committed else 'only fresh':15} {result}")
    if not fresh or committed != fresh:
        sys.exit("The results differ. If the fresh ones are right, run 'make notebooks' and commit.")
    print(f"All {len(fresh)} figures and verdicts are the committed ones.")
