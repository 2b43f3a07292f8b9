"""Inputs that the simulator does not make: inputs.py KIND ARGUMENTS..."""
import sys

import numpy as np
import pandas as pd

RANDOM = np.random.default_rng(1)


def spot(target, detections, scans):
    """Detections on one spot, with Gaia's errors, spread evenly over scans."""
    n, scans = int(detections), int(scans)
    pd.DataFrame({
        "transit_id": np.arange(1, n + 1),
        "time": (1700 + np.arange(n) % scans * 0.075).round(6),
        "ra": (100.3 + RANDOM.normal(0, 0.08, n) / 3600).round(9),
        "dec": (10.2 + RANDOM.normal(0, 0.08, n) / 3600).round(9),
        "mag": RANDOM.normal(18, 0.2, n).round(2),
        "scan_angle": RANDOM.uniform(0, 360, scans).round(2)[np.arange(n) % scans],
    }).to_csv(target, index=False)


def deep_catalogue(target, stars, total):
    """The true stars, then unseen sources all over the sky, in no order."""
    true = pd.read_csv(stars)[["source_id", "ra", "dec", "pmra", "pmdec", "parallax", "phot_g_mean_mag"]]
    true.to_csv(target, index=False)
    for first in range(len(true), int(total), 1_000_000):
        n = min(1_000_000, int(total) - first)
        values = [RANDOM.uniform(0, 360, n), np.degrees(np.arcsin(RANDOM.uniform(-1, 1, n))), *RANDOM.normal(0, 5, (2, n)), RANDOM.uniform(15, 21, n)]
        with open(target, "a") as out:
            out.writelines(map("%d,%.8f,%.8f,%.2f,%.2f,,%.2f\n".__mod__, zip(range(first, first + n), *(v.tolist() for v in values))))


if __name__ == "__main__":
    {"spot": spot, "deep-catalogue": deep_catalogue}[sys.argv[1]](*sys.argv[2:])
