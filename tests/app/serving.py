"""Start the real app, and find one's way around its page."""

import re
import socket
import subprocess
import sys
from contextlib import contextmanager

# The first start on a new machine compiles the solver.
PATIENCE_MS = 180_000


@contextmanager
def running_app(*options):
    """Yield the address that the command prints."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-u", "-m", "workbench", "app", "--no-browser", "--port", str(port), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


class Visitor:
    def __init__(self, browser, address):
        self.page = browser.new_page(viewport={"width": 1366, "height": 768})
        self.page.set_default_timeout(30_000)
        self.errors = []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(address, timeout=PATIENCE_MS)
        self.page.locator(".wb-cards").wait_for(timeout=PATIENCE_MS)
        self.map = self.page.frame_locator("iframe[title='Map of the plan']")

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def click(self, name):
        self.page.get_by_role("button", name=re.compile(f"^\\W*{re.escape(name)}$")).click()

    def sees(self, text):
        self.page.get_by_text(text).locator("visible=true").first.wait_for()

    def upload(self, label, path):
        self.page.get_by_label(label).set_input_files(path)

    def download(self, label, path):
        with self.page.expect_download() as download:
            self.click(label)
        download.value.save_as(path)
        return path

    def slider(self, label):
        return self.page.get_by_role("slider", name=label)

    def choose_service(self, title):
        self.page.get_by_label("Service", exact=True).locator("visible=true").select_option(label=title)
