"""Times a command, and scores a grouping against the truth."""
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Timing:
    seconds: float
    cpu_seconds: float
    peak_mb: float  # of the largest single process
    status: int
    log: str

    @property
    def stages(self):
        """Our time by stage, from the progress lines."""
        return ", ".join(f"{step} {seconds}" for step, seconds in re.findall(r"^(\w+) +[\d,]+ rows in ([\d.]+) s", self.log, re.M))


def timed(*command, may_fail=False):
    with tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        log.seek(0)
        timing = Timing(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status), log.read())
    if timing.status != 0 and not may_fail:
        sys.exit(f"{command} failed:\n{timing.log}")
    return timing


def median_of(repeats, run):
    """Earlier writes are flushed first, so that no run pays for another's."""
    timings = []
    for _ in range(repeats):
        os.sync()
        timings.append(run())
    return sorted(timings, key=lambda timing: timing.seconds)[repeats // 2]


def folder_mb(folder):
    return sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file()) / 1e6


def whole_stars(groups, truth):
    """In a process of its own: a child's peak memory starts from its parent's."""
    return float(subprocess.check_output([sys.executable, __file__, groups, truth]))


def _whole_stars(groups, truth):
    """The share of stars with one group that holds all of their detections and none of another star's."""
    import pandas as pd

    stars = pd.read_csv(truth, usecols=["transit_id", "source_id"], dtype="Int64").dropna().astype("int64")
    found = pd.read_csv(groups, usecols=["transit_id", "source_id"]).rename(columns={"source_id": "group"})
    pairs = stars.merge(found, on="transit_id").groupby(["source_id", "group"]).size().rename("n").reset_index()
    complete = pairs.n == pairs.source_id.map(stars.source_id.value_counts())
    pure = ~pairs.group.duplicated(keep=False)
    return (complete & pure).sum() / stars.source_id.nunique()


if __name__ == "__main__":
    print(_whole_stars(*sys.argv[1:]))
