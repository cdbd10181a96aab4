"""Drives Chromium through the DevTools protocol, on a pipe. Its input events are those of a real user."""

import base64
import fcntl
import json
import os
import subprocess
from pathlib import Path
from typing import Any

Point = tuple[float, float]

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--remote-debugging-pipe"]

# Resolves once the chart has indexed and drawn all rows in view.
SETTLED = """new Promise((resolve) => {
    const look = () => document.querySelector("[aria-busy=true]") ? requestAnimationFrame(look) : resolve();
    requestAnimationFrame(() => requestAnimationFrame(look));
})"""


class Browser:
    def __init__(self, profile: Path, width: int = 1400, height: int = 850) -> None:
        its_input, our_output = os.pipe()
        our_input, its_output = os.pipe()

        def connect() -> None:
            # Chromium reads descriptor 3 and writes 4. Either may be one of the pipes' ends now.
            copies = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 5) for end in (its_input, its_output)]
            os.dup2(copies[0], 3)
            os.dup2(copies[1], 4)

        # Chromium refuses to start its sandbox as root.
        command = ["chromium", *FLAGS, f"--user-data-dir={profile}"] + ["--no-sandbox"] * (os.geteuid() == 0)
        self._process = subprocess.Popen(command, preexec_fn=connect, close_fds=False,
                                         stderr=subprocess.DEVNULL)
        os.close(its_input)
        os.close(its_output)
        self._commands = open(our_output, "wb")
        self._replies = open(our_input, "rb", buffering=0)
        self._unread = b""
        self._sent = 0
        self._session: dict[str, str] = {}
        # Uncaught exceptions, console messages and blocked requests.
        self.complaints: list[Any] = []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log"):
            self.call(f"{domain}.enable")
        self.resize(width, height)

    def close(self) -> None:
        self._commands.close()  # Chromium ends with its pipe.
        self._process.wait(30)
        self._replies.close()

    def _receive(self) -> Any:
        while b"\0" not in self._unread:
            chunk = self._replies.read(1 << 20)
            if not chunk:
                raise RuntimeError("Chromium has ended")
            self._unread += chunk
        text, self._unread = self._unread.split(b"\0", 1)
        message = json.loads(text)
        if message.get("method") in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"):
            self.complaints.append(message["params"])
        return message

    def call(self, method: str, **parameters: Any) -> Any:
        self._sent += 1
        command = {"id": self._sent, "method": method, "params": parameters, **self._session}
        self._commands.write(json.dumps(command).encode() + b"\0")
        self._commands.flush()
        while (reply := self._receive()).get("id") != self._sent:
            pass
        if "error" in reply:
            raise RuntimeError(f"{method}: {reply['error']}")
        return reply["result"]

    def evaluate(self, expression: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        if "exceptionDetails" in reply:
            raise RuntimeError(f"{expression}: {reply['result']}")
        return reply["result"].get("value")

    def settle(self) -> None:
        self.evaluate(SETTLED)

    def resize(self, width: int, height: int) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1,
                  mobile=False)

    def open(self, page: Path) -> None:
        self.call("Page.navigate", url=page.resolve().as_uri())
        while self._receive().get("method") != "Page.loadEventFired":
            pass
        self.settle()

    def text(self, selector: str) -> list[str]:
        """The text of each element that matches and is shown."""
        found: list[str] = self.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].filter((e) => e.checkVisibility())"
            ".map((e) => e.innerText ?? e.textContent)")
        return found

    def centre(self, selector: str) -> Point:
        element = f"document.querySelector({json.dumps(selector)})"
        box = self.evaluate(f"{element}.getBoundingClientRect().toJSON()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def mouse(self, kind: str, point: Point, **more: Any) -> None:
        self.call("Input.dispatchMouseEvent", type=kind, x=point[0], y=point[1], **more)

    def hover(self, point: Point) -> None:
        self.mouse("mouseMoved", point)
        self.settle()

    def drag(self, start: Point, *way: Point) -> None:
        self.mouse("mouseMoved", start)
        self.mouse("mousePressed", start, button="left", clickCount=1)
        for point in way:
            self.mouse("mouseMoved", point, button="left", buttons=1)
        self.mouse("mouseReleased", (start, *way)[-1], button="left", clickCount=1)
        self.settle()

    def click(self, point: Point) -> None:
        self.drag(point)

    def wheel(self, point: Point, down: float, right: float = 0) -> None:
        self.mouse("mouseWheel", point, deltaX=right, deltaY=down)
        self.settle()

    def press(self, *keys: str) -> None:
        """Each is a character, or the name of a key such as "Enter"."""
        for key in keys:
            self.call("Input.dispatchKeyEvent", type="keyDown", key=key, text=key if len(key) == 1 else "")
            self.call("Input.dispatchKeyEvent", type="keyUp", key=key)
        self.settle()

    def screenshot(self, path: Path) -> None:
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))
