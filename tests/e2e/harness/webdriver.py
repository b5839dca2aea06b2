"""Firefox and WebKit, driven by WebDriver."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webdriver import WebDriver
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.webkitgtk.service import Service as WebKitService

from harness.programs import ENVIRONMENT, TARGET, missing, tool, wait_for
from harness.screen import open_screen


class Window:
    def __init__(self, driver: WebDriver) -> None:
        self.driver = driver

    def see(self, selector: str) -> WebElement:
        """Waits for an element to be shown."""
        shown = "const found = document.querySelector(arguments[0]); return found?.offsetHeight"
        wait_for(lambda: self.driver.execute_script(shown, selector), selector)
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def tap(self, selector: str) -> None:
        self.see(f"main:not([aria-busy]) {selector}").click()

    def text(self, selector: str) -> str:
        return self.see(selector).get_property("textContent")


@contextmanager
def firefox(home: Path, is_private: bool = False) -> Iterator[Window]:
    options = webdriver.FirefoxOptions()
    options.binary_location = tool("firefox-esr")
    options.add_argument("-headless")
    options.accept_insecure_certs = True
    options.set_preference("browser.privatebrowsing.autostart", is_private)
    options.set_preference("network.proxy.type", 0)
    driver = tool("geckodriver", str(TARGET / "tools" / "geckodriver" / "bin"))
    service = webdriver.FirefoxService(driver, env=ENVIRONMENT | {"HOME": str(home)})
    with webdriver.Firefox(options, service) as browser:
        yield Window(browser)


@contextmanager
def webkit(home: Path) -> Iterator[Window]:
    """Under WebDriver, WebKitGTK keeps its storage in memory."""
    options = webdriver.WebKitGTKOptions()
    found = next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None)
    options.binary_location = str(found or missing("WebKitGTK's MiniBrowser"))
    options.add_argument("--automation")
    options.accept_insecure_certs = True
    with open_screen(home) as screen:
        environment = ENVIRONMENT | screen.environment | {"HOME": str(home)}
        service = WebKitService(tool("WebKitWebDriver"), env=environment)
        with webdriver.WebKitGTK(options, service) as browser:
            yield Window(browser)
