"""A running `hullice app`, and the machine's Chromium to look at it."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import sync_playwright
from websockets.sync.client import connect

FIREFOX = shutil.which("firefox") or shutil.which("firefox-esr")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def served(folder, *arguments, stop=signal.SIGINT):
    """Yields the address and the process, whose temporary files go in `folder`."""
    command = [sys.executable, "-m", "hullice", "app", "--no-browser", "--port", "0", *arguments]
    with subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(folder)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0], process
        finally:
            process.send_signal(stop)
            process.wait(20)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]  # 3D without a GPU
        flags.append("--disable-gpu-compositing")  # which is slower than none, when it is emulated
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


@contextmanager
def firefox(profile):
    """The machine's own Firefox, by WebDriver BiDi. Yields a function that sends one command."""
    command = [FIREFOX, "--headless", "--profile", str(profile), "--remote-debugging-port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = next(m[0] for line in process.stderr if (m := re.search(r"ws://\S+", line)))
            with connect(f"{address}/session", proxy=None, max_size=None) as socket:

                def send(method, **params):
                    socket.send(json.dumps({"id": 1, "method": method, "params": params}))
                    return json.loads(socket.recv(timeout=120))["result"]

                send("session.new", capabilities={})
                yield send
        finally:
            process.terminate()
