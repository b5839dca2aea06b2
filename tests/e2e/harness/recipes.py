"""The blocks of docs/connect/recipes.md, with the tests' own addresses in them."""

import json
import re
from pathlib import Path

from harness.installation import Installation
from harness.programs import ENVIRONMENT, ROOT, built, finished, run

PAGE = ROOT / "docs/connect/recipes.md"


class Recipe:
    """One section of the page. Its first block is run, and `party` is what that printed."""

    def __init__(self, heading: str, issuer: Installation, places: dict[str, str]) -> None:
        [self._text] = re.findall(rf"(?ms)^## {heading}\n(.*?)(?=^## |\Z)", PAGE.read_text("utf-8"))
        self._places = places | {"https://id.example.org": issuer.url}
        path = f"{built('cardpass').parent}:{ENVIRONMENT['PATH']}"
        variables = issuer.clock.variables | {"PATH": path, "CARDPASS_DATA": str(issuer.data)}
        printed = run("sh", "-c", self.blocks("sh")[0], **variables)
        self.party: dict[str, str] = json.loads(printed)

    def blocks(self, language: str, places: dict[str, str] | None = None) -> list[str]:
        places = self._places | (places or {})
        examples = "|".join(map(re.escape, places))
        text = re.sub(examples, lambda example: places[example[0]], self._text)
        return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)


def attempt(script: str, cwd: Path, stdin: str = "", **variables: str) -> tuple[int, str]:
    """The exit status and all the output of a shell command that may fail."""
    done = finished("sh", "-c", f"exec 2>&1\n{script}", stdin=stdin, cwd=cwd, **variables)
    return done.returncode, done.stdout
