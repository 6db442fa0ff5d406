"""Timing and peak memory of code run in a fresh interpreter."""

import compileall
import importlib.util
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

_WRAPPER = """
import json, re, time, warnings
warnings.simplefilter("ignore")
{setup}
start = time.perf_counter()
{code}
seconds = time.perf_counter() - start
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(json.dumps([seconds, int(peak) * 1024]))
"""


# An installed package has its bytecode, and the peers do; a checkout may lack it.
compileall.compile_dir(importlib.util.find_spec("hullice").submodule_search_locations[0], quiet=1)


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int


def measure(setup: str, code: str, repeats: int = 3) -> Cost:
    """The best time of `code`, and the whole process's peak memory (Linux)."""
    runs = []
    for _ in range(repeats):
        command = [sys.executable, "-c", _WRAPPER.format(setup=setup, code=code)]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        runs.append(json.loads(output.splitlines()[-1]))
    return Cost(min(seconds for seconds, _ in runs), max(peak for _, peak in runs))


def wall_time(*command: str, repeats: int = 15) -> float:
    """The best time of a whole command, its start included."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        if subprocess.run(command, capture_output=True).returncode not in (0, 2):  # 2: a refusal
            raise SystemExit(f"{command} failed")
        times.append(time.perf_counter() - start)
    return min(times)


def in_turn(first: Callable[[], float], second: Callable[[], float], rounds: int) -> float:
    """The median of the first's time over the second's. Taking turns evens out a busy machine."""
    return statistics.median(first() / second() for _ in range(rounds))
