"""`hullice predict` from a cold start, in times `python -c "import numpy"`.

Run: python benchmarks/cold.py FOLDER, where FOLDER's index.csv gives each `file` and its `options`.
"""

import csv
import os
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import in_turn, wall_time

HULLICE = str(Path(sys.executable).with_name("hullice"))


def ratio(*hull: str, cache: str = "off") -> float:
    os.environ["HULLICE_CACHE"] = cache
    ours = HULLICE, "predict", *hull, "--thickness", "0.02", "--speed", "1"
    peer = sys.executable, "-c", "import numpy"
    return in_turn(partial(wall_time, *ours, repeats=1), partial(wall_time, *peer, repeats=1), 9)


if __name__ == "__main__":
    print(f"{'araon':<34}{ratio('araon'):5.1f}")
    for folder in map(Path, sys.argv[1:]):
        for row in csv.DictReader((folder / "index.csv").read_text().splitlines()):
            hull, again = [str(folder / row["file"]), *row["options"].split()], ""
            if row["format"] in ("IGES", "STEP"):
                with tempfile.TemporaryDirectory() as cache:
                    again = f", and {ratio(*hull, cache=cache):.1f} when read again"
            print(f"{row['file']:<34}{ratio(*hull):5.1f}{again}", flush=True)
