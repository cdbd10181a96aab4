"""Measures how smooth a chart page is: python3 frame_times.py PAGE.html STREAM

Chromium draws without a GPU here. A picture's time is the time from one animation frame to the next while
input arrives, so a screen of 60 Hz makes 16.7 ms the least. The script's share is what `draw` takes.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from browser import Browser

RECORDER = """
window.gaps = [];
window.draws = [];
let last = performance.now();
(function tick() {
    gaps.push(performance.now() - last);
    last = performance.now();
    requestAnimationFrame(tick);
})();
const draw = mainView.draw;
mainView.draw = function () {
    const start = performance.now();
    draw.call(this);
    draws.push(performance.now() - start);
};
"""


def summary(times: list[float]) -> str:
    return f"median {statistics.median(times):5.1f}, 95% {sorted(times)[len(times) * 95 // 100]:5.1f} ms"


def measure(browser: Browser, name: str, act: Callable[[], None]) -> None:
    browser.evaluate("gaps.length = draws.length = 0")
    act()
    browser.settle()
    gaps, draws = browser.evaluate("[gaps, draws]")
    print(f"{name:22} {len(gaps):3} pictures: {summary(gaps)}; {len(draws):3} drawn anew: {summary(draws)}")


def main(page: Path, stream: str) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        browser = Browser(Path(profile))
        start = time.perf_counter()
        browser.open(page)
        print(f"{page.stat().st_size / 1e6:.1f} MB, opened and drawn in {time.perf_counter() - start:.2f} s")
        browser.evaluate(RECORDER)
        x, y = browser.centre("#chart")

        def zoom() -> None:
            for step in [60] * 90 + [-60] * 90:
                browser.mouse("mouseWheel", (x, y), deltaX=0, deltaY=step)

        def pan() -> None:
            browser.drag((x + 300, y + 200), *[(x + 300 - 5 * i, y + 200 - 3 * i) for i in range(120)])

        measure(browser, "drag, into new rows", pan)
        measure(browser, "zoom out and in", zoom)
        browser.click(browser.centre("#search"))
        browser.press(*stream[:-1])
        start = time.perf_counter()
        browser.press(stream[-1])
        print(f"last key of a search, until drawn: {1000 * (time.perf_counter() - start):.0f} ms")
        measure(browser, "zoom with a stream lit", zoom)
        browser.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
