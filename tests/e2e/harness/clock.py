"""The time of one test, which its servers, phones and browsers share."""

import time
from contextlib import suppress
from pathlib import Path

from harness.programs import missing

STEP_SECONDS = 30
# An app runs 2 seconds behind the issuer, plus the time that the issuer's answer took to arrive.
LAG_SECONDS = 5


class Clock:
    """The real clock. To skip time is to wait."""

    def __init__(self) -> None:
        # A program sees this clock if it has these in its environment.
        self.variables: dict[str, str] = {}

    def now(self) -> float:
        """The seconds since 1970."""
        return time.time()

    def skip(self, seconds: float) -> None:
        time.sleep(seconds)

    def next_step(self) -> float:
        """Skips to where the apps show the next 30-second code. Returns the seconds skipped."""
        seconds = self._left_of_step() + LAG_SECONDS
        self.skip(seconds)
        return seconds

    def ensure_code_lasts(self, seconds: float) -> None:
        """Skips as little as it takes for the apps to show a code with so much time left."""
        left = self._left_of_step()
        if left < seconds:
            self.next_step()
        elif left > STEP_SECONDS - LAG_SECONDS:
            self.skip(left - (STEP_SECONDS - LAG_SECONDS))

    def _left_of_step(self) -> float:
        return STEP_SECONDS - self.now() % STEP_SECONDS


class MovableClock(Clock):
    """A clock that skips at once, for all programs together, through libfaketime.

    The monotonic clock stays real, and with it every time-out. A server takes a skip of more than
    a few minutes for a fault of its clock.
    """

    def __init__(self, directory: Path) -> None:
        self._file = directory / "faketime"
        self._skipped = 0.0
        self._error = 0
        self._publish()
        library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)
        self.variables = {
            "LD_PRELOAD": str(library or missing("libfaketime")),
            "FAKETIME_TIMESTAMP_FILE": str(self._file),
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            # This workaround for some C libraries would have timed waits end at once.
            "FAKETIME_FORCE_MONOTONIC_FIX": "0",
            # Otherwise every file would seem to have changed after a skip.
            "NO_FAKE_STAT": "1",
        }

    def now(self) -> float:
        return time.time() + self._skipped

    def skip(self, seconds: float) -> None:
        self._skipped += seconds
        self._publish()

    def set_error(self, seconds_ahead: int) -> None:
        """Makes the programs' clock wrong by so much. `now` goes on telling the right time."""
        self._error = seconds_ahead
        self._publish()

    def _publish(self) -> None:
        # No program may read half a file.
        new = self._file.with_suffix(".new")
        new.write_text(f"{self._skipped + self._error:+.3f}\n")
        new.replace(self._file)


def remove_shared_memory(since: float) -> None:
    """Removes the two files that libfaketime has left for each process killed since that time."""
    for memory in Path("/dev/shm").glob("faketime_shm_*"):
        process_id = memory.name.removeprefix("faketime_shm_")
        if Path("/proc", process_id).exists():
            continue
        # Another worker may be quicker, and the files may be another user's.
        with suppress(FileNotFoundError, PermissionError):
            if memory.stat().st_mtime >= since:
                memory.unlink()
                memory.with_name(f"sem.faketime_sem_{process_id}").unlink()
