#!/usr/bin/python3
"""Publishes gaia-xm, simulates the inputs, and times it beside its peers. Needs Linux, pandas and scipy; scikit-learn and
STILTS are measured if they are there."""
import argparse
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import folder_mb, median_of, timed, whole_stars

HERE = Path(__file__).resolve().parent


class Bench:
    def __init__(self, options):
        self.folder, self.size, self.repeats = options.folder, options.detections, options.repeats
        self.folder.mkdir(parents=True, exist_ok=True)
        self.program = options.program or self.folder / "program" / "gaia-xm"
        if not options.program:
            subprocess.run(["dotnet", "publish", HERE.parent / "src/Cli", "-c", "Release", "-o", self.program.parent], check=True, stdout=sys.stderr)
        self.out, self.work = self.folder / "out", self.folder / "work"

    def sky(self, name, detections, *more):
        folder = self.folder / "".join([f"{name}-{detections}", *more])
        if not (folder / "truth.csv").exists():
            timed(self.program, "simulate", "--sky", name, "--detections", detections, "--out", folder, *more)
        return folder

    def made(self, name, kind, *arguments):
        if not (self.folder / name).exists():
            timed(sys.executable, HERE / "inputs.py", kind, self.folder / "making", *arguments)
            (self.folder / "making").rename(self.folder / name)
        return self.folder / name

    def clear(self):
        for folder in (self.out, self.work):
            shutil.rmtree(folder, ignore_errors=True)
        os.sync()

    def ours(self, detections, *more, repeats=None, may_fail=False):
        def run():
            self.clear()
            return timed(self.program, "run", detections, "--out", self.out, "--no-report", *more, may_fail=may_fail)
        return median_of(repeats or self.repeats, run)

    @staticmethod
    def show(label, timing, rows, note=""):
        print(f"{label:<34} {timing.seconds:7.2f} s {rows / timing.seconds / 1e6:7.3f} M/s {timing.peak_mb:6.0f} MB  {note}", flush=True)
        if timing.stages:
            print(f"{'':<36}seconds by stage: {timing.stages}", flush=True)

    def mixed(self, size):
        return self.made(f"mixed-{size}", "mixed", size)

    def peers(self):
        groups = self.folder / "groups.csv"
        for name, sky in (("mixed", self.mixed(self.size)), ("ordinary", self.sky("ordinary", self.size))):
            detections, truth = sky / "detections.csv", sky / "truth.csv"
            scipy = median_of(self.repeats, lambda: timed(sys.executable, HERE / "peers.py", "scipy", detections, groups))
            self.show(f"{name}: scipy k-d tree", scipy, self.size, f"whole {whole_stars(groups, truth):.4f}")
            for label, more in (("no catalogue", []), ("catalogue", ["--catalogue", sky / "catalogue.csv"])):
                run = self.ours(detections, *more)
                self.show(f"{name}: gaia-xm, {label}", run, self.size,
                          f"whole {whole_stars(self.out / 'matches.csv', truth):.4f}, {scipy.seconds / run.seconds:.1f} times scipy")

    def slow_peers(self):
        groups = self.folder / "groups.csv"
        if importlib.util.find_spec("sklearn"):
            sky = self.sky("ordinary", self.size)
            run = timed(sys.executable, HERE / "peers.py", "dbscan", sky / "detections.csv", groups)
            self.show("scikit-learn DBSCAN", run, self.size, f"whole {whole_stars(groups, sky / 'truth.csv'):.4f}")
        if shutil.which("stilts"):
            sky = self.sky("ordinary", self.size // 25)
            run = timed(
                "stilts", "tmatch1", f"in={sky / 'detections.csv'}", "ifmt=csv", "matcher=sky", "values=ra dec", "params=0.5", "action=identify",
                'ocmd=addcol source_id "NULL_GroupID ? -$0 : GroupID"; keepcols "transit_id source_id"', f"out={groups}", "ofmt=csv", "progress=none")
            self.show("STILTS tmatch1, on a 25th", run, self.size // 25, f"whole {whole_stars(groups, sky / 'truth.csv'):.4f}")

    def scale(self):
        small, large = self.sky("ordinary", self.size), self.sky("ordinary", 10 * self.size)
        for label, option in (("no catalogue", lambda sky: []), ("catalogue", lambda sky: ["--catalogue", sky / "catalogue.csv"])):
            base, run = (self.ours(sky / "detections.csv", *option(sky)) for sky in (small, large))
            self.show(f"ten times the data, {label}", run, 10 * self.size,
                      f"{run.seconds / base.seconds:.1f} times as long, {run.peak_mb / base.peak_mb:.2f} times the memory")
        deep = self.made(f"deep-{self.size}.csv", "deep-catalogue", small / "catalogue.csv", 10 * self.size)
        self.show(f"catalogue of {10 * self.size:,}", self.ours(small / "detections.csv", "--catalogue", deep, repeats=1), self.size)

    def night(self):
        """Ten times the history is ten times the objects and their detections, on the same sky."""
        def solve(detections):
            return timed(self.program, "ingest", self.work, detections), timed(self.program, "work", self.work, "--until-idle")

        for history in (2_000_000, 20_000_000):
            sky = self.made(f"nights-{history}", "nights", history)
            self.clear()
            timed(self.program, "init", self.work)
            steps = solve(sky / "history.csv")
            full, stored = sum(step.seconds for step in steps), folder_mb(self.work)
            os.sync()
            night = sorted(sum(step.seconds for step in solve(path)) for path in sorted(sky.glob("night-*")))[2]
            print(f"a night of 10,000 on {history:,}: {night:.2f} s, 1/{full / night:.1f} of the {full:.1f} s for all of them;"
                  f" {steps[1].peak_mb:.0f} MB of memory, {stored:.0f} MB of disk", flush=True)

    def cell(self):
        for false in (0, 0.01):
            small, large = (self.ours(self.made(f"cell-{size}-{false}", "mixed", size, "one cell", false) / "detections.csv")
                            for size in (2_000_000, 8_000_000))
            self.show(f"2 million in one cell, {false:.0%} false", small, 2e6)
            self.show(f"8 million in one cell, {false:.0%} false", large, 8e6, f"{large.seconds / small.seconds:.1f} times as long")

    def skies(self):
        base = self.ours(self.sky("ordinary", self.size) / "detections.csv").seconds / self.size
        for name, size in (("crowded", self.size * 2 // 5), ("thin", self.size)):
            sky = self.sky(name, size)
            for label, more in ((name, []), (f"{name}, catalogue", ["--catalogue", sky / "catalogue.csv"])):
                run = self.ours(sky / "detections.csv", *more)
                self.show(label, run, size, f"whole {whole_stars(self.out / 'matches.csv', sky / 'truth.csv'):.4f}, {run.seconds / size / base:.1f} times slower for each detection")

    def spots(self):
        for detections, scans in ((20_000, 20_000), (1_000_000, 1), (1_000_000, 25), (1_000_000, 400_000)):
            run = self.ours(self.made(f"spot-{detections}-{scans}.csv", "spot", detections, scans), repeats=1, may_fail=True)
            self.show(f"{detections:,} in {scans:,} scans", run, detections, run.log.strip().split("\n")[-1] if run.status else "finished")


if __name__ == "__main__":
    suites = ["peers", "slow_peers", "scale", "night", "cell", "skies", "spots"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", nargs="*", help=f"any of {', '.join(suites)} or all; the first two by default")
    parser.add_argument("--detections", type=int, default=7_000_000)
    parser.add_argument("--repeats", type=int, default=3, help="runs of which the median is given")
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir()) / "gaia-xm-bench", help="keeps the inputs for next time; all needs 30 GB")
    parser.add_argument("--program", type=Path, help="a published gaia-xm, rather than this checkout")
    options = parser.parse_args()
    if unknown := set(options.suite) - {*suites, "all"}:
        parser.error(f"no such suite: {', '.join(unknown)}")
    bench = Bench(options)
    for suite in suites if "all" in options.suite else options.suite or suites[:2]:
        getattr(bench, suite)()
    bench.clear()
