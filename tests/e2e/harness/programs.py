"""Finds and runs programs."""

import itertools
import os
import shutil
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn, TypeVar

import pytest

T = TypeVar("T")

ROOT = Path(__file__).parents[3]
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
BINARIES = Path(os.environ.get("CARDPASS_BIN", TARGET / "debug")).resolve()
TIMEOUT_SECONDS = 90
# Only a command that hangs should reach this. A fuzzer takes minutes beside the other tests.
COMMAND_TIMEOUT_SECONDS = 600

# Below the ports that the system hands out, so that none is taken before its server starts.
_WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
_PORTS = iter(range(20_000 + _WORKER, 32_000, int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))))

# The settings of whoever runs the tests must not reach the installations under test.
ENVIRONMENT = {
    name: value for name, value in os.environ.items() if not name.startswith("CARDPASS_")
}
# All that they reach is on loopback, and so not through that person's proxy.
ENVIRONMENT |= {"NO_PROXY": "*", "no_proxy": "*"}


def missing(what: str) -> NoReturn:
    """Fails the test in CI, where nothing may be left out, and skips it elsewhere."""
    reason = f"{what} is missing; tests/run --full provides it"
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def tool(name: str, directory: str | None = None) -> str:
    """An outside program, from `directory` or else from the PATH."""
    return shutil.which(name, path=directory) or missing(f"the program {name}")


def built(name: str) -> Path:
    """A file that Cargo has built."""
    path = BINARIES / name
    return path if path.exists() else missing(str(path))


def finished(
    *command: str | Path, stdin: str = "", cwd: Path | None = None, **variables: str
) -> subprocess.CompletedProcess[str]:
    """Runs a command that may fail, with `variables` in its environment."""
    return subprocess.run(
        command,
        input=stdin,
        cwd=cwd,
        env=ENVIRONMENT | variables,
        capture_output=True,
        encoding="utf-8",
        timeout=COMMAND_TIMEOUT_SECONDS,
    )


def run(*command: str | Path, stdin: str = "", cwd: Path | None = None, **variables: str) -> str:
    """The standard output of a command that must succeed."""
    done = finished(*command, stdin=stdin, cwd=cwd, **variables)
    assert done.returncode == 0, f"{command} exited with {done.returncode}:\n{done.stderr}"
    return done.stdout


@contextmanager
def running(
    *command: str | Path, log: Path, ready: str, **variables: str
) -> Iterator[subprocess.Popen[bytes]]:
    """A server that has printed `ready`. Its output replaces `log`."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            env=ENVIRONMENT | {"TMPDIR": str(log.parent)} | variables,
        )

    def is_ready() -> bool:
        assert process.poll() is None, f"{command} exited with {process.returncode}"
        return ready.encode() in log.read_bytes()

    try:
        wait_for(is_ready, f"{ready!r} in {log}")
        yield process
    finally:
        process.kill()
        process.wait()
        # pytest shows this beside a failure.
        print(log.read_text(encoding="utf-8", errors="replace"))


def wait_for(look: Callable[[], T | None], what: str) -> T:
    """The first true value that `look` returns."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not (found := look()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)
    return found


def free_ports(count: int) -> list[int]:
    """Distinct loopback ports on which nothing listens, and which no other worker will take."""
    return list(itertools.islice(filter(_is_free, _PORTS), count))


def is_listening(port: int) -> bool:
    """Whether a server takes connections on that loopback port."""
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _is_free(port: int) -> bool:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return False
    return True
