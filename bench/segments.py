#!/usr/bin/python3
"""Feeds a running worker many small files, a segment each. Compares `status` and a worker's start after the first hundred
with the same after all, and the workspace's size with that of the same detections in one segment. Needs Linux."""
import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

from alerts import FIELDS, Sky
from measure import folder_mb, median_of, timed

FEW, NIGHTS = 100, 50


class Survey:
    def __init__(self, options, folder):
        self.options, self.program, self.folder, self.work = options, options.program, folder, folder / "work"
        self.sky, self.rounds = Sky(options.segments * options.rows // NIGHTS), 0
        self.seen = sorted(range(self.sky.stars), key=lambda star: self.sky.seen(star, 0))
        (folder / "inbox").mkdir()
        timed(self.program, "init", self.work)

    def write(self, path, first, end):
        """The rows of those segments, in time order."""
        with open(path, "w") as table:
            print(*(name for name, _ in FIELDS), sep=",", file=table)
            for row in range(first * self.options.rows, end * self.options.rows):
                night, place = divmod(row, self.sky.stars)
                print(*map(repr, self.sky.seen(self.seen[place], night)), sep=",", file=table)

    def feed(self, first, end):
        inbox = self.folder / "inbox"
        with tempfile.TemporaryFile("w+") as log:
            worker = subprocess.Popen([self.program, "work", self.work, "--watch", inbox], stderr=log)
            try:
                for segment in range(first, end):
                    self.write(inbox / f"{segment:06}.csv", segment, segment + 1)
                    time.sleep(1 / self.options.rate)
                while any(inbox.glob("*.csv")) and worker.poll() is None:
                    time.sleep(0.2)
            finally:
                worker.terminate()
                worker.wait()
            log.seek(0)
            self.rounds += sum("segment_finished" in line for line in log)
        timed(self.program, "work", self.work, "--until-idle")
        assert len(json.loads(subprocess.check_output([self.program, "status", self.work, "--json"]))["segments"]) == end

    def show_starts(self, segments):
        for command in (["status"], ["status", "--json"], ["work", "--until-idle"]):
            timing = median_of(7, lambda: timed(self.program, command[0], self.work, *command[1:]))
            print(f"{segments:6} segments, {self.rounds:5} rounds: {' '.join(command):<18}"
                  f"{timing.seconds:6.3f} s {timing.cpu_seconds:6.3f} CPU s {timing.peak_mb:5.0f} MB", flush=True)

    @staticmethod
    def show_size(label, work):
        parts = {"view": folder_mb(work / "view")}
        for path in (work / "log").iterdir():
            parts[path.name.split(".")[0]] = parts.get(path.name.split(".")[0], 0) + path.stat().st_size / 1e6
        print(f"{label}: {folder_mb(work):.1f} MB;",
              ", ".join(f"{name} {mb:.1f}" for name, mb in sorted(parts.items()) if mb >= 0.05))
        return folder_mb(work), folder_mb(work) - parts["history"]

    def measure(self):
        for first, end in ((0, FEW), (FEW, self.options.segments)):
            self.feed(first, end)
            self.show_starts(end)
        whole = self.folder / "whole"
        self.write(self.folder / "all.csv", 0, self.options.segments)
        for command in (["init", whole], ["ingest", whole, self.folder / "all.csv"], ["work", whole, "--until-idle"]):
            timed(self.program, *command)
        many, one = self.show_size(f"{self.options.segments} segments", self.work), self.show_size("one segment", whole)
        print(f"{many[0] / one[0]:.2f} times the size; {many[1] / one[1]:.2f} times without the history of changes")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="a published gaia-xm")
    parser.add_argument("--segments", type=int, default=10_000)
    parser.add_argument("--rows", type=int, default=100, help="detections in each")
    parser.add_argument("--rate", type=float, default=50, help="files a second; a round takes all that have come")
    parser.add_argument("--folder", type=Path, help="an empty one, to keep the workspaces in")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        Survey(options, options.folder or Path(scratch)).measure()
