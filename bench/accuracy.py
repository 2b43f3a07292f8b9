#!/usr/bin/python3
"""Prints the tables of accuracy in docs/learning.md and docs/clustering.md: accuracy.py PROGRAM [FOLDER OF LABELLED FILES]"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from peers import friends_of_friends, unit_vectors

IMAGING = ["ground", "ground-crowded", "understated", "shifted", "shifted-crowded", "overlaps", "space", "radio", "lens", "noisy",
           "noisy-crowded", "fast-stars"]


def call(*words):
    return subprocess.run([sys.argv[1], *map(str, words), "--quiet"], check=True, capture_output=True, text=True).stdout


def score(sky, folder):
    call("simulate", "--sky", sky, "--detections", 600_000, "--seed", 2, "--out", folder / sky)
    call("run", folder / sky / "detections.csv", "--out", folder / "out", "--no-report")
    return json.loads(call("score", folder / "out", "--truth", folder / sky / "truth.csv", "--json"))


def whole(labels, groups):
    pairs = pd.DataFrame({"label": labels, "group": groups}).dropna(subset="label").drop_duplicates()
    return (~pairs.label.duplicated(keep=False) & ~pairs.group.duplicated(keep=False)).sum()


def real(path, folder):
    rows = pd.read_csv(path)
    rows.drop(columns=["label", "survey"], errors="ignore").to_csv(folder / "real.csv", index=False)
    call("run", folder / "real.csv", "--out", folder / "out", "--no-report")
    ours = rows.transit_id.map(pd.read_csv(folder / "out/matches.csv").set_index("transit_id").source_id)
    points = unit_vectors(rows.ra, rows.dec)
    best = max((whole(rows.label, friends_of_friends(points, np.radians(arcsec / 3600))), -arcsec) for arcsec in 0.005 * 2 ** np.arange(0, 12.5, 0.5))
    print(f"| {path.stem} | {rows.label.nunique()} | {best[0]} at {-best[1]:.2g}″ | {whole(rows.label, ours)} |")


with tempfile.TemporaryDirectory() as scratch:
    for path in sorted(Path(sys.argv[2]).glob("*.csv")) if len(sys.argv) > 2 else []:
        real(path, Path(scratch))
    scores = {sky: score(sky, Path(scratch)) for sky in [*IMAGING, "crowded", "pairs"]}

for sky in IMAGING:
    s = scores[sky]
    print(f"| `{sky}` | {s['friends_of_friends']['whole_share']:.2%} | {s['whole_share']:.2%} | {s['fast_stars']['false']} |")
for sky in ["crowded", "pairs", "ground-crowded", "space"]:
    p, r = scores[sky]["probability"], scores[sky]["reliability"]
    print(f"| `{sky}` | {p['wrong_doubted']['share']:.0%} | {p['doubted']['mean_claimed']:.2f} | {p['doubted']['right_share']:.2f}"
          f" | {r['reliable_real']['share']:.2%} | {r['real_reliable']['share']:.2%} |")
