"""Measures the web app in Chromium, for `tests/bench --app`. It fails if a target is missed."""

import json
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, Playwright, Response, expect, sync_playwright

from harness.authority import Authority
from harness.chromium import Chromium
from harness.clock import Clock
from harness.installation import Installation
from harness.mailbox import open_mailbox
from harness.portal_client import logged_in
from harness.web_app import PIN, open_app

RUNS = 5
CPU_SLOWDOWN = 4
HOLD_BACK_SECONDS = 10
TYPING_SECONDS = 5
TARGETS = {"first_load_kb": 400, "lock_screen_worst_ms": 1000, "code_worst_ms": 1000}
# Notes when the keypad and the code have been painted, and when the last key was pressed.
STOPWATCH = """
window.times = {};
const note = (name) => requestAnimationFrame(() => setTimeout(() => {
  window.times[name] ??= performance.now();
}));
new MutationObserver(() => {
  if (document.querySelector("#lock .keypad")) note("lock");
  if (/\\d{6}/.test(document.querySelector("#digits")?.textContent)) note("code");
}).observe(document, { childList: true, subtree: true });
addEventListener("keydown", (event) => { window.times.key = event.timeStamp; }, true);
"""


def first_load_bytes(chromium: Chromium, issuer: Installation) -> int:
    """Every file of the app as it crosses the network, with its headers."""
    with open_app(chromium, issuer) as app:
        responses: list[Response] = []
        app.page.context.on("response", lambda response: responses.append(response))
        app.start("welcome")
        app.wait_until_stored()
        sizes: dict[str, int] = {}
        for response in responses:
            sizes[response.url] = int(response.headers.get("content-length", 0)) + sum(
                len(name) + len(value) + 4 for name, value in response.headers.items()
            )
        assert any(url.endswith(".wasm") and size > 100_000 for url, size in sizes.items())
        return sum(sizes.values())


def start_and_unlock(page: Page, issuer: Installation) -> dict[str, float]:
    page.context.new_cdp_session(page).send(
        "Emulation.setCPUThrottlingRate", {"rate": CPU_SLOWDOWN}
    )
    page.add_init_script(STOPWATCH)
    page.goto(f"{issuer.url}/app/")
    page.wait_for_function("() => window.times.lock")
    # Near the end of a step the app holds the code back, by design.
    issuer.clock.ensure_code_lasts(HOLD_BACK_SECONDS + TYPING_SECONDS)
    page.keyboard.type(PIN, delay=150)
    page.wait_for_function("() => window.times.code")
    times = page.evaluate("window.times")
    return {"lock_screen": times["lock"], "code": times["code"] - times["key"]}


def measure(playwright: Playwright, folder: Path) -> dict[str, float]:
    for name in ("ca", "home"):
        (folder / name).mkdir()
    authority = Authority(folder / "ca", "Example Citizen CA")
    with open_mailbox() as mailbox:
        issuer = Installation(folder, "sqlite", authority, mailbox, Clock())
        chromium = Chromium(playwright, folder / "home", issuer.clock)
        chromium.trust(issuer.tls_ca)
        with issuer.serving(), logged_in(issuer, authority.issue("holder")) as portal:
            figures = {"first_load_kb": round(first_load_bytes(chromium, issuer) / 1000)}
            with open_app(chromium, issuer) as app:
                app.activate_by_pin(portal)
            runs = []
            for _ in range(RUNS):
                with chromium.open(width=360, height=700) as page:
                    runs.append(start_and_unlock(page, issuer))
    for name in ("lock_screen", "code"):
        figures[f"{name}_median_ms"] = round(statistics.median(run[name] for run in runs))
        figures[f"{name}_worst_ms"] = round(max(run[name] for run in runs))
    return figures


def main() -> None:
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        figures = measure(playwright, Path(folder))
    print(json.dumps(figures))
    if missed := [name for name, target in TARGETS.items() if figures[name] > target]:
        sys.exit(f"over the target: {', '.join(missed)}")


if __name__ == "__main__":
    main()
