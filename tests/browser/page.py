"""The page in headless Chromium, served by the real binary, as its tests use it."""

import os
import shutil
import subprocess
from pathlib import Path

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

PATIENCE = 30


def binary():
    return str(Path(os.environ.get("RECAPTURE", "target/debug/recapture")).resolve())


def start_server(*options):
    """Gives the process and the address that it printed."""
    command = [binary(), "serve", "--port", "0", "--no-open", *options]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    return server, server.stdout.readline().split()[-1]


def start_browser(downloads):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    # Chromium's sandbox cannot start as root, as in a container.
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    for flag in ("headless", "disable-gpu", "disable-dev-shm-usage"):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    service = webdriver.ChromeService(shutil.which("chromedriver"))
    return webdriver.Chrome(options, service)


class Page:
    """Finds things by CSS selector, waiting until they are shown."""

    def __init__(self, browser, address, folder):
        self.browser, self.address, self.folder = browser, address, folder

    def open(self, view="estimate", width=1280, height=900):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.browser.get("about:blank")
        self.browser.get(f"{self.address}#{view}")
        self.find(f"#{view}-view")

    def until(self, condition, what):
        wait = WebDriverWait(self.browser, PATIENCE, 0.05, [StaleElementReferenceException])
        return wait.until(lambda _: condition(), f"never saw {what}")

    def all(self, selector):
        found = self.browser.find_elements(By.CSS_SELECTOR, selector)
        return [element for element in found if element.is_displayed()]

    def count(self, selector):
        return len(self.browser.find_elements(By.CSS_SELECTOR, selector))

    def find(self, selector, text=""):
        def first():
            return next((one for one in self.all(selector) if text in one.text), None)

        return self.until(first, f"{selector} with {text!r}")

    def settle(self):
        self.until(lambda: not self.count("[aria-busy=true]"), "the work end")

    def press(self, label):
        self.find("button, summary, .segments label", label).click()

    def choose(self, selector, label):
        Select(self.find(selector)).select_by_visible_text(label)

    def chosen(self, selector):
        return Select(self.find(selector)).first_selected_option.text

    def fill(self, selector, text):
        field = self.find(selector)
        field.clear()
        field.send_keys(text)

    def keys(self, *keys):
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    def upload(self, *paths):
        chooser = self.browser.find_element(By.ID, "files")
        chooser.send_keys("\n".join(map(str, paths)))

    def downloaded(self, name):
        path = self.folder / name
        self.until(lambda: path.exists() and path.stat().st_size, f"the download {name}")
        return path

    def complaints(self):
        """The console's errors and warnings since the last call."""
        entries = self.browser.get_log("browser")
        return [entry["message"] for entry in entries if entry["level"] in ("SEVERE", "WARNING")]
