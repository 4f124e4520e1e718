"""The ledger of a paper's claims: each shown in place, gathered in a table and written to claims.json."""

import json
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ecoepi_utils.algebra.checks import VERDICTS, Check
from ecoepi_utils.errors import InputError

_STORED = ("id", "where", "claim", "verdict", "method", "finding")


@dataclass(frozen=True)
class Claim:
    """One statement of a paper with its verdict. `evidence` is shown in the notebook and is not stored."""

    id: str
    where: str
    claim: str
    verdict: str
    method: str
    finding: str
    evidence: str = ""

    @property
    def ours(self) -> bool:
        """Whether this is a result of the notebook and not of the paper: its place then begins "Beyond"."""
        return self.where.startswith("Beyond")

    def _repr_markdown_(self) -> str:
        parts = [f"**{self.where}: {self.verdict}** (`{self.id}`, {self.method})", f"*Claim.* {self.claim}"]
        parts.append(f"*Finding.* {self.finding}")
        if self.evidence:
            parts.append(f"*Check.* {self.evidence}")
        return "\n>\n".join(f"> {part}" for part in parts)


class Claims:
    """The claims of one paper, in the order recorded. Displays as the table of verdicts."""

    def __init__(self) -> None:
        self._claims: dict[str, Claim] = {}

    def record(self, id: str, where: str, claim: str, check: Check, **findings: str) -> Claim:
        """Give a claim the verdict of `check`, and return it for display.

        A finding is passed under the verdict that it explains, as in `fails="The sign is wrong."`. It is used
        only if that verdict comes out, so words cannot outlive the result that they describe.
        """
        if not isinstance(check, Check):
            raise InputError(f"the verdict of '{id}' must come from a check, such as `identity` or `prove`.")
        if unknown := sorted(set(findings) - set(VERDICTS)):
            raise InputError(f"'{unknown[0]}' is not a verdict. Choose from: {', '.join(VERDICTS)}.")
        finding = findings.get(check.verdict, check.detail)
        evidence = check.detail if check.verdict in findings else ""
        texts = (
            " ".join(text.split()) for text in (where, claim, check.verdict, check.method, finding, evidence)
        )
        self._claims[id] = Claim(id, *texts)
        return self._claims[id]

    def save(self) -> "Claims":
        """Write claims.json if the notebook is run by `ecoepi figures`, and return the ledger for display."""
        if folder := os.environ.get("ECOEPI_OUT"):
            rows = [{key: getattr(claim, key) for key in _STORED} for claim in self]
            text = json.dumps(rows, indent=1, ensure_ascii=False) + "\n"
            Path(folder).mkdir(parents=True, exist_ok=True)
            Path(folder, "claims.json").write_text(text, encoding="utf-8", newline="\n")
        return self

    @classmethod
    def load(cls, paper: str) -> "Claims":
        """Return the ledger that the last build wrote for `paper`."""
        roots = (
            [os.environ["ECOEPI_FIGURES"]] if "ECOEPI_FIGURES" in os.environ else ["figures", "../figures"]
        )
        for path in (Path(root, paper, "claims.json") for root in roots):
            if path.is_file():
                ledger = cls()
                rows = json.loads(path.read_text(encoding="utf-8"))
                ledger._claims = {row["id"]: Claim(*(row[key] for key in _STORED)) for row in rows}
                return ledger
        raise InputError(f"there is no claims.json for '{paper}' yet. Run `ecoepi figures {paper}` first.")

    def counts(self) -> dict[str, int]:
        """Return how many of the paper's own claims have each verdict."""
        counted = Counter(claim.verdict for claim in self if not claim.ours)
        return {verdict: counted[verdict] for verdict in VERDICTS}

    def __iter__(self) -> Iterator[Claim]:
        return iter(self._claims.values())

    def __len__(self) -> int:
        return len(self._claims)

    def __getitem__(self, id: str) -> Claim:
        return self._claims[id]

    def __repr__(self) -> str:
        counts, ours = self.counts(), sum(claim.ours for claim in self)
        listed = ", ".join(f"{verdict} {count}" for verdict, count in counts.items() if count)
        return f"{sum(counts.values())} claims ({listed})" + (f", and {ours} of our own" if ours else "")

    def _repr_markdown_(self) -> str:
        lines = [f"{self!r}.", "", "| Id | Claim | Verdict | Method |", "|:--|:--|:--|:--|"]
        for claim in self:
            verdict = claim.verdict if claim.verdict == "holds" else f"**{claim.verdict}**"
            text = f"{claim.where}. {claim.claim}".replace("|", r"\vert ")
            lines.append(f"| `{claim.id}` | {text} | {verdict} | {claim.method} |")
        return "\n".join(lines)
