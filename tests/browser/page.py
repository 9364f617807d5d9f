"""The page in headless Chromium, served by the real binary, as its tests use it."""

import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.command import Command
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.ui import Select, WebDriverWait

PATIENCE = 30

# Headless, and making no connection of its own.
FLAGS = (
    "headless",
    "disable-gpu",
    "disable-dev-shm-usage",
    "disable-quic",
    "no-first-run",
    "disable-background-networking",
    "disable-component-update",
    "disable-sync",
)

Found = TypeVar("Found")


def binary() -> str:
    return str(Path(os.environ.get("RECAPTURE", "target/debug/recapture")).resolve())


def start_server(*options: str) -> tuple[subprocess.Popen[str], str]:
    """Gives the process and the address that it printed."""
    command = [binary(), "serve", "--port", "0", "--no-open", *options]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    assert server.stdout is not None
    return server, server.stdout.readline().split()[-1]


def installed(program: str) -> str:
    path = shutil.which(program)
    assert path, f"{program} is not on the PATH"
    return path


def start_browser(downloads: Path) -> webdriver.Chrome:
    options = webdriver.ChromeOptions()
    options.binary_location = installed("chromium")
    # Chromium's sandbox cannot start as root, as in a container.
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    for flag in FLAGS:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    service = webdriver.ChromeService(installed("chromedriver"))
    return webdriver.Chrome(options, service)


class Page:
    """Finds things by CSS selector, waiting until they are shown."""

    def __init__(self, browser: webdriver.Chrome, address: str, folder: Path) -> None:
        self.browser, self.address, self.folder = browser, address, folder

    def open(self, view: str = "estimate", width: int = 1280, height: int = 900) -> None:
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.browser.get("about:blank")
        self.browser.get(f"{self.address}#{view}")
        self.find(f"#{view}-view")

    def until(self, condition: Callable[[], Found | None], what: str) -> Found:
        wait = WebDriverWait(self.browser, PATIENCE, 0.05, [StaleElementReferenceException])
        found = wait.until(lambda _: condition(), f"never saw {what}")
        assert found is not None
        return found

    def script(self, source: str, *arguments: object) -> Any:
        """What `source` returns, once any promise is kept."""
        return self.browser.execute_script(source, *arguments)

    def all(self, selector: str) -> list[WebElement]:
        found = self.browser.find_elements(By.CSS_SELECTOR, selector)
        return [element for element in found if element.is_displayed()]

    def count(self, selector: str) -> int:
        return len(self.browser.find_elements(By.CSS_SELECTOR, selector))

    def find(self, selector: str, text: str = "") -> WebElement:
        def first() -> WebElement | None:
            return next((one for one in self.all(selector) if text in one.text), None)

        return self.until(first, f"{selector} with {text!r}")

    def settle(self) -> None:
        self.until(lambda: not self.count("[aria-busy=true]"), "the work end")

    def press(self, label: str) -> None:
        self.find("button, summary, .segments label", label).click()

    def choose(self, selector: str, label: str) -> None:
        Select(self.find(selector)).select_by_visible_text(label)

    def chosen(self, selector: str) -> str:
        return Select(self.find(selector)).first_selected_option.text

    def fill(self, selector: str, text: str) -> None:
        field = self.find(selector)
        field.clear()
        field.send_keys(text)

    def keys(self, *keys: str) -> None:
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    def upload(self, *paths: Path) -> None:
        chooser = self.browser.find_element(By.ID, "files")
        chooser.send_keys("\n".join(map(str, paths)))

    def downloaded(self, name: str) -> Path:
        path = self.folder / name
        self.until(lambda: path.exists() and path.stat().st_size, f"the download {name}")
        return path

    def complaints(self) -> list[str]:
        """The console's errors and warnings since the last call."""
        entries = self.browser.execute(Command.GET_LOG, {"type": "browser"})["value"]
        return [entry["message"] for entry in entries if entry["level"] in ("SEVERE", "WARNING")]
