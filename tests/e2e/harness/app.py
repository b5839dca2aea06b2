"""An app on the generated bindings, in another process. `python_app.py` describes its commands."""

import select
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness.clock import Clock
from harness.installation import Installation
from harness.programs import BINARIES, ENVIRONMENT, ROOT, TARGET, TIMEOUT_SECONDS, missing, run


class App:
    def __init__(self, process: subprocess.Popen[str], clock: Clock) -> None:
        self._process = process
        self._clock = clock

    def __call__(self, *words: object) -> list[str]:
        """The values of a command that must succeed."""
        outcome, *values = self._send(words)
        assert outcome == "ok", f"{words[0]}: {values}"
        return values

    def error(self, *words: object) -> str:
        """The error of a command that must fail."""
        outcome, *values = self._send(words)
        assert outcome == "error", f"{words[0]}: {values}"
        return " ".join(values)

    def next_step(self) -> None:
        """Skips to the next code. The app is told, since its uptime must move as well."""
        seconds = self._clock.next_step()
        self("skip-time", round(seconds * 1000))

    def code(self) -> str:
        kind, *values = self("code")
        assert kind == "code", f"the app waits for {values} ms"
        return values[0]

    def _send(self, words: tuple[object, ...]) -> list[str]:
        print(*words, sep="\t", file=self._process.stdin, flush=True)
        has_answer, _, _ = select.select([self._process.stdout], [], [], TIMEOUT_SECONDS)
        assert has_answer, f"the app does not answer {words[0]}"
        return self._process.stdout.readline().rstrip("\n").split("\t")


@contextmanager
def open_app(language: str, issuer: Installation, directory: Path) -> Iterator[App]:
    process = subprocess.Popen(
        [*_command(language, directory), issuer.url, issuer.tls_ca],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        env=ENVIRONMENT | {"PYTHONPATH": str(directory)},
    )
    with process:
        try:
            yield App(process, issuer.clock)
        finally:
            process.kill()


def _command(language: str, directory: Path) -> list[str | Path]:
    if language == "python":
        run(ROOT / "ffi/bindings", "python", directory, CARDPASS_BIN=str(BINARIES))
        return [sys.executable, ROOT / "tests/e2e/python_app.py"]
    program = TARGET / "phones" / language / "app"
    return [program] if program.exists() else missing(str(program))
