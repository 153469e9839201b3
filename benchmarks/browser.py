"""Drives a headless Chromium through its DevTools pipe, which needs no package."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

QUIET = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


class Browser:
    """One window of 1280×800, for use with contextlib.closing."""

    def __init__(self, executable: str, profile: Path) -> None:
        flags = ["--headless", "--disable-gpu", "--remote-debugging-pipe", "--window-size=1280,800", f"--user-data-dir={profile}", *QUIET]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        # Chromium reads commands from descriptor 3 and answers on 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", executable, *flags]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.unread = b""
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)["sessionId"]

    def call(self, method: str, session: str | None = None, **parameters: Any) -> Any:
        assert self.process.stdin and self.process.stdout
        request = {"id": 1, "method": method, "params": parameters} | ({"sessionId": session} if session else {})
        os.write(self.process.stdin.fileno(), json.dumps(request).encode() + b"\0")
        while True:
            while b"\0" not in self.unread:
                if not (more := os.read(self.process.stdout.fileno(), 1 << 16)):
                    raise SystemExit("Chromium has ended or did not start. Is it on the PATH?")
                self.unread += more
            text, self.unread = self.unread.split(b"\0", 1)
            answer = json.loads(text)
            if "error" in answer or "exceptionDetails" in answer.get("result", {}):
                raise SystemExit(f"{method} failed: {answer}")
            if "id" in answer:
                return answer["result"]

    def open(self, address: str) -> None:
        self.call("Page.navigate", self.session, url=address)

    def evaluate(self, script: str) -> Any:
        return self.call("Runtime.evaluate", self.session, expression=script, awaitPromise=True, returnByValue=True)["result"].get("value")

    def cpu_seconds(self) -> float:
        return float(sum(process["cpuTime"] for process in self.call("SystemInfo.getProcessInfo")["processInfo"]))

    def close(self) -> None:
        self.call("Browser.close")
        self.process.wait()
