#!/usr/bin/python3
"""Times `ingest` and `work` on librdkafka's mock cluster beside the embedded log; and one worker beside two, each held to a core
of its own. The broker runs in this process, on the same cores. Needs Linux, librdkafka and taskset."""
import argparse
import os
import shutil
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from alerts import MockTopic
from measure import timed

TOPICS = "detections sources candidates link-counts deferred solutions history carried set-aside ledger changes workers".split()


class Bench:
    def __init__(self, options):
        self.options, self.program, self.work = options, options.program, options.folder / "work"
        options.folder.mkdir(parents=True, exist_ok=True)

    def sky(self, name, detections):
        folder = self.options.folder / f"{name}-{detections}"
        if not (folder / "truth.csv").exists():
            timed(self.program, "simulate", "--sky", name, "--detections", detections, "--out", folder)
        return folder

    def fresh(self, partitions, *more):
        """With no partitions, on the embedded log."""
        shutil.rmtree(self.work, ignore_errors=True)
        os.sync()
        if not partitions:
            return timed(self.program, "init", self.work)
        mock = MockTopic("sky.control", 1)
        for topic in TOPICS:
            mock.call("mock_topic_create", mock.cluster, f"sky.{topic}".encode(), 1 if topic == "workers" else partitions, 1)
        return timed(self.program, "init", self.work, "--kafka", mock.broker, "--name", "sky", *more)

    def median(self, run):
        return sorted((run() for _ in range(self.options.repeats)), key=lambda result: result[0])[self.options.repeats // 2]

    def transport(self):
        detections, totals = self.sky("ordinary", self.options.detections) / "detections.csv", []
        commands = ("ingest", detections), ("work", "--until-idle")
        for label, partitions in (("embedded log", 0), ("mock cluster", self.options.partitions or 48)):
            def run():
                self.fresh(partitions)
                steps = [timed(self.program, verb, self.work, more) for verb, more in commands]
                return sum(step.seconds for step in steps), *steps
            total, ingest, work = self.median(run)
            totals.append(total)
            print(f"{label}, {self.options.detections:,} detections: ingest {ingest.seconds:.2f} s, work {work.seconds:.2f} s;"
                  f" {ingest.cpu_seconds + work.cpu_seconds:.2f} s of CPU, {max(ingest.peak_mb, work.peak_mb):.0f} MB")
        print(f"Kafka takes {totals[1]:.2f} s; twice the embedded time plus 3 s is {2 * totals[0] + 3:.2f} s", flush=True)

    def workers(self):
        detections, totals = self.sky(self.options.sky, self.options.detections) / "detections.csv", []
        for cores in (sorted(os.sched_getaffinity(0))[:count] for count in (1, 2)):
            def work(core):
                return timed("taskset", "-c", core, self.program, "work", self.work, "--until-idle")

            def run():
                self.fresh(self.options.partitions or 128, "--model", self.options.model)
                timed(self.program, "ingest", self.work, detections)
                started = time.perf_counter()
                with ThreadPoolExecutor() as pool:
                    runs = list(pool.map(work, cores))
                return time.perf_counter() - started, runs
            total, runs = self.median(run)
            totals.append(total)
            cpu = " and ".join(f"{run.cpu_seconds:.2f}" for run in runs)
            print(f"{len(cores)} on {self.options.detections:,} {self.options.sky}, {self.options.model}: {total:.2f} s; {cpu} s of CPU", flush=True)
            (self.options.folder / f"workers-{len(cores)}.log").write_text("\n".join(run.log for run in runs))
        print(f"two workers are {totals[0] / totals[1]:.2f} times as fast as one", flush=True)


if __name__ == "__main__":
    suites = ["transport", "workers"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="a published gaia-xm")
    parser.add_argument("suite", nargs="*", help=f"any of {', '.join(suites)}; both by default")
    parser.add_argument("--detections", type=int, default=2_000_000)
    parser.add_argument("--sky", default="movers", help="for the workers: one on which solving dominates")
    parser.add_argument("--model", default="likelihood", help="for the workers; edr3 spends more of its time in solving")
    parser.add_argument("--partitions", type=int, help="the mock keeps 5 MiB of each, so by default 48, and 128 for the workers")
    parser.add_argument("--repeats", type=int, default=3, help="runs of which the median is given")
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir()) / "gaia-xm-bench",
                        help="keeps the inputs for next time, and the workers' logs")
    options = parser.parse_args()
    if unknown := set(options.suite) - {*suites}:
        parser.error(f"no such suite: {', '.join(unknown)}")
    bench = Bench(options)
    for suite in options.suite or suites:
        getattr(bench, suite)()
    shutil.rmtree(bench.work, ignore_errors=True)
