#!/usr/bin/python3
"""Times alerts from a topic to their lines in `gaia-xm changes --follow`, at ZTF's rate and then at rising rates until one is
not held. A rate is held if every alert's change comes, and the median delay of the last third is within the limit. The broker,
the producer and the follower share this machine with the worker. Needs Linux and librdkafka."""
import argparse
import json
import os
import random
import statistics
import subprocess
import tempfile
import threading
import time
from pathlib import Path

from alerts import MockTopic, Sky, alert
from measure import timed

ZTF_RATE = 30


class Stream:
    def __init__(self, options, folder):
        self.options, self.sky, self.topic = options, Sky(options.stars), MockTopic("alerts", 32)
        self.waiting = random.Random(1).sample(range(options.stars), options.stars)
        self.changed, program, work = {}, options.program, folder / "work"
        timed(program, "init", work, *(["--kafka", self.topic.broker] if options.kafka else []))
        self.sky.write_history(folder / "history.csv", options.nights)
        timed(program, "ingest", work, folder / "history.csv")
        timed(program, "work", work, "--until-idle")
        last = json.loads(subprocess.check_output([program, "changes", work]).splitlines()[-1])["sequence"]
        self.log = folder / "worker.log"
        with self.log.open("w") as log:
            self.worker = subprocess.Popen([program, "work", work, "--subscribe", "alerts", "--subscribe-broker", self.topic.broker], stderr=log)
        self.follower = subprocess.Popen([program, "changes", work, "--since", str(last), "--follow"], stdout=subprocess.PIPE)
        threading.Thread(target=self.follow, daemon=True).start()

    def follow(self):
        for line in self.follower.stdout:
            change = json.loads(line)
            if change.get("matched_transits") == self.options.nights + 1:
                self.changed.setdefault(self.sky.star_at(change["ra"], change["dec"]), time.perf_counter())

    def delays(self, rate, seconds):
        """Of each alert, in the order sent; infinite if its change does not come."""
        stars, self.waiting = self.waiting[:rate * seconds], self.waiting[rate * seconds:]
        messages, sent = [alert(self.sky, star, self.options.nights) for star in stars], []
        start = time.perf_counter()
        for index, message in enumerate(messages):
            time.sleep(max(0, start + index / rate - time.perf_counter()))
            sent.append(time.perf_counter())
            self.topic.send(message)
        while time.perf_counter() < sent[-1] + 30 and not all(star in self.changed for star in stars):
            time.sleep(0.2)
        return [self.changed.get(star, float("inf")) - at for star, at in zip(stars, sent)], len(sent) / (sent[-1] - start + 1 / rate)

    def cpu_seconds(self):
        user, system = Path(f"/proc/{self.worker.pid}/stat").read_text().split()[13:15]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def measure(self):
        self.delays(ZTF_RATE, 5)  # The worker starts, and its code is compiled.
        rate, held = ZTF_RATE, 0
        while rate <= self.options.most and rate * self.options.seconds <= len(self.waiting):
            used = self.cpu_seconds()
            delays, achieved = self.delays(rate, self.options.seconds)
            cores = (self.cpu_seconds() - used) / self.options.seconds
            late, missing = statistics.median(delays[-len(delays) // 3:]), delays.count(float("inf"))
            print(f"{achieved:6.0f} alerts a second: median {statistics.median(delays):.2f} s, "
                  f"9 in 10 within {sorted(delays)[len(delays) * 9 // 10]:.2f} s, "
                  f"median of the last third {late:.2f} s, {missing} never came; "
                  f"the worker used {cores:.2f} cores, at a load of {os.getloadavg()[0]:.1f}", flush=True)
            if missing or late > self.options.limit:
                break
            rate, held = 2 * rate, achieved
        else:
            print("No higher rate was tried: see --most and --stars.")
        print(f"The highest rate held within {self.options.limit} s: {held:.0f} a second")

    def close(self):
        for process in (self.follower, self.worker):
            process.terminate()
            process.wait()
        print(*[line for line in self.log.open() if '"level":"info"' not in line][:5], sep="", end="")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="a published gaia-xm")
    parser.add_argument("--stars", type=int, default=100_000, help="each sends one alert at most")
    parser.add_argument("--nights", type=int, default=15, help="stored beforehand, and repeated in each alert's history")
    parser.add_argument("--seconds", type=int, default=20, help="at each rate")
    parser.add_argument("--limit", type=float, default=5, help="seconds of median delay within which a rate counts as held")
    parser.add_argument("--most", type=int, default=2000, help="alerts a second")
    parser.add_argument("--kafka", action="store_true", help="keep the workspace on the mock cluster too; it holds only a small sky")
    with tempfile.TemporaryDirectory() as scratch:
        stream = Stream(parser.parse_args(), Path(scratch))
        try:
            stream.measure()
        finally:
            stream.close()
