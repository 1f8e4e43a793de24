"""The dashboard in headless Chromium. BLOOMGATE_SCREENSHOTS names a folder for pictures of it."""

import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from bloomgate_mininet.project import Failure
from bloomgate_mininet.waiting import wait_until

HTML_NAME = "<img src=x onerror=\"document.title='run'\"><b>&amp;"
PATIENCE_SECONDS = 60
QUIET_FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking"
    " disable-component-update disable-sync disable-dev-shm-usage window-size=1400,1100"
)


class Page:
    def __init__(self, browser):
        self.browser = browser

    def __getitem__(self, selector):
        """Waits until the element is there, and can be used."""

        def usable():
            script = """const found = document.querySelector(arguments[0]);
                const ready = found?.checkVisibility() && !found.closest("[inert], :disabled");
                return ready ? found : null"""
            return self.browser.execute_script(script, selector)

        return wait_until(f"{selector} to show", usable, PATIENCE_SECONDS)

    def visit(self, controller, path="/bloomgate/"):
        login = f"admin:{controller.rest.password}"
        self.browser.get(f"http://{login}@127.0.0.1:{controller.rest_port}{path}")

    def texts(self, selector):
        """The text of each such element that is shown."""
        script = """return [...document.querySelectorAll(arguments[0])]
            .filter((found) => found.checkVisibility())
            .map((found) => found.innerText ?? found.textContent)"""
        return self.browser.execute_script(script, selector)

    def text(self, selector):
        return "\n".join(self.texts(selector))

    def count(self, selector):
        return len(self.browser.find_elements(By.CSS_SELECTOR, selector))

    def value(self, selector):
        return self[selector].get_property("value")

    def await_text(self, selector, text):
        self._await(selector, f"hold {text!r}", lambda: text in self.text(selector))

    def await_texts(self, selector, *texts):
        self._await(selector, f"be {texts}", lambda: tuple(self.texts(selector)) == texts)

    def _await(self, selector, what, holds):
        try:
            wait_until(f"{selector} to {what}", holds, PATIENCE_SECONDS)
        except Failure as failure:
            self.picture("failure-" + re.sub(r"\W", "", selector))
            raise Failure(f"{failure}; it says {self.texts(selector)}") from None

    def type(self, selector, text):
        self[selector].clear()
        self[selector].send_keys(text)

    def choose(self, selector, text):
        Select(self[selector]).select_by_visible_text(text)

    def picture(self, name):
        if folder := os.environ.get("BLOOMGATE_SCREENSHOTS"):
            self.browser.save_screenshot(str(Path(folder, f"{name}.png")))

    def faults(self):
        """Errors of the page's scripts since the last call."""
        lines = self.browser.get_log("browser")
        return [line for line in lines if line["level"] == "SEVERE" and line["source"] != "network"]


@contextmanager
def opened_page(downloads=None):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in QUIET_FLAGS.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument("--" + flag)
    if downloads:
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    service = Service(shutil.which("chromedriver"))
    with webdriver.Chrome(service=service, options=options) as browser:
        yield Page(browser)
