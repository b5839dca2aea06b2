"""A screen and a keyboard, for the browser's own dialogs."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness.programs import run, running, tool, wait_for


class Screen:
    def __init__(self, display: str) -> None:
        self.environment = {"DISPLAY": display, "LANGUAGE": "en"}

    def type_into(self, title: str, line: str) -> None:
        """Waits for the window with that title, and types a line into it."""
        window = self._xdotool("search", "--sync", "--onlyvisible", "--name", title).strip()
        self._xdotool("windowfocus", "--sync", window, "type", f"{line}\n")

    def click_notification(self) -> None:
        """Clicks the pop-up by which Chromium shows one on a desktop without notifications."""

        def popup() -> str | None:
            visible = self._xdotool("search", "--onlyvisible", "--name", "").split()
            return next((window for window in visible if 300 < self._width(window) < 400), None)

        window = wait_for(popup, "a notification")
        # It fades in, and takes no click until then.
        time.sleep(1)
        self._xdotool("mousemove", "--window", window, "150", "55", "click", "1")

    def _width(self, window: str) -> int:
        return int(re.findall(r"Geometry: (\d+)", self._xdotool("getwindowgeometry", window))[0])

    def _xdotool(self, *arguments: str) -> str:
        return run(tool("xdotool"), *arguments, **self.environment)


@contextmanager
def open_screen(directory: Path) -> Iterator[Screen]:
    log = directory / "xvfb.log"
    with running(tool("Xvfb"), "-displayfd", "1", "-nolisten", "tcp", log=log, ready="") as xvfb:
        found = wait_for(lambda: re.search(r"(?m)^(\d+)\n", log.read_text()), "a display")
        try:
            yield Screen(f":{found[1]}")
        finally:
            # Killed, it would leave its socket behind.
            xvfb.terminate()
            xvfb.wait()
