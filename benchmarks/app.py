"""Time the app in Chromium, warm: until the page is ready, and from Solve until a first plan."""

import shutil
import statistics
import time

from playwright.sync_api import sync_playwright

from tests.app.serving import Visitor, running_app

# Lets the server finish the spare kernel that it starts after each visit.
PAUSE_SECONDS = 10


def main() -> None:
    seconds: dict[str, list[float]] = {}

    def record(what: str) -> None:
        seconds.setdefault(what, []).append(time.perf_counter() - began)

    with sync_playwright() as playwright, running_app() as address:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        began = time.perf_counter()
        Visitor(browser, address).page.close()
        record("First visit, at once after starting the server")
        for _ in range(3):
            time.sleep(PAUSE_SECONDS)
            began = time.perf_counter()
            planner = Visitor(browser, address)
            planner.map.locator("[data-streets-loaded]").wait_for()
            record("Page ready, with its map (target 6 s)")
            time.sleep(PAUSE_SECONDS)
            planner.slider("Detour").press("ArrowRight")
            began = time.perf_counter()
            planner.click("Solve")
            planner.sees("so far")
            record("Solve to the first plan's cars (target 2 s)")
            planner.click("Stop")
            planner.sees("stopped early")
            record("Solve, then Stop at once, to that plan's cards")
            planner.page.close()
    for what, times in seconds.items():
        print(f"{what}: {statistics.median(times):.2f} s")


if __name__ == "__main__":
    main()
