"""Inputs that the simulator does not make: inputs.py KIND ARGUMENTS..."""
import sys
from pathlib import Path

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


def write(path, form, *columns, header=None):
    """Appends rows, several times faster than pandas."""
    with open(path, "a") as out:
        out.write(header + "\n" if out.tell() == 0 else "")
        out.writelines(map((form + "\n").__mod__, zip(*(np.asarray(column).tolist() for column in columns))))


def mixed(target, detections, one_cell="", false=0.01):
    """Fields scanned 25 times, with a share of false detections. One in five has 0.03 stars a square arcsecond, and the rest 0.003.
    With `one_cell`, it is one field of 8000 stars within a HEALPix cell, scanned as often as that takes."""
    target, total, each = Path(target), int(detections), 1 + float(false)
    target.mkdir()
    stars, fields = (8000, 1) if one_cell else (4000, total // 101_000)
    scans, first = round(total / each / fields / stars), 1
    for field in range(fields):
        side = 800 if one_cell else np.sqrt(stars / (0.03 if field % 5 == 0 else 0.003))
        ra0, dec0 = (45.0, 0.298) if one_cell else (RANDOM.uniform(1, 359), np.degrees(np.arcsin(RANDOM.uniform(-0.9, 0.9))))
        place, motion, mag = RANDOM.uniform(-side / 2, side / 2, (2, stars)), RANDOM.normal(0, 6, (2, stars)), 20.7 - RANDOM.exponential(1.6, stars)
        ids, n = 1 + field * stars + np.arange(stars), round(each * scans * stars)
        real, star = np.arange(n) < scans * stars, np.arange(n) % stars
        scan = np.where(real, np.arange(n) // stars, RANDOM.integers(0, scans, n))
        times = 1670 + RANDOM.choice(4000, scans, replace=False) * 0.25 + RANDOM.uniform(0, 0.2)
        angle, time = RANDOM.uniform(0, 360, scans)[scan], times[scan]
        sin, cos, (along, across) = np.sin(np.radians(angle)), np.cos(np.radians(angle)), RANDOM.normal(0, [[0.04], [0.09]], (2, n))
        x, y = np.where(real, place[:, star] + motion[:, star] * (time / 365.25 - 6) / 1000, RANDOM.uniform(-side / 2, side / 2, (2, n)))
        x, y, time = x + along * sin + across * cos, y + along * cos - across * sin, time + (x * sin + y * cos) / 60 / 86400
        order, stretch = np.argsort(time), 3600 * np.cos(np.radians(dec0))
        seen = np.where(real, mag[star] + RANDOM.normal(0, 0.2, n), RANDOM.uniform(18, 21, n))
        write(target / "detections.csv", "%d,%.8f,%.8f,%.8f,%.2f,%.2f", first + np.arange(n),
              *(v[order] for v in (time, ra0 + x / stretch, dec0 + y / 3600, seen, angle)), header="transit_id,time,ra,dec,mag,scan_angle")
        write(target / "truth.csv", "%d,%s", first + np.arange(n), np.where(real, ids[star].astype(str), "")[order], header="transit_id,source_id")
        write(target / "catalogue.csv", "%d,%.9f,%.9f,%.2f,%.2f,%.2f,2016", ids, ra0 + place[0] / stretch, dec0 + place[1] / 3600, *motion, mag,
              header="source_id,ra,dec,pmra,pmdec,phot_g_mean_mag,ref_epoch")
        first += n


def nights(target, history):
    """An alert survey of 1800 square degrees, in 50 fields, with 20 detections of each object: 2000 nights, and then five more of
    10 000 detections each."""
    target, total, objects = Path(target), int(history), int(history) // 20
    target.mkdir()
    ra, dec, mag = RANDOM.uniform(100, 160, objects), RANDOM.uniform(-15, 15, objects), RANDOM.uniform(16, 20.5, objects)
    first = 1
    for night in range(2005):
        seen = RANDOM.choice(objects, total // 2000 if night < 2000 else 10_000, replace=False)
        field = (ra[seen] - 100) // 6 * 5 + (dec[seen] + 15) // 6
        order = np.argsort(field, kind="stable")
        seen, noise = seen[order], RANDOM.normal(0, 0.1, (3, len(seen)))
        write(target / ("history.csv" if night < 2000 else f"night-{night - 2000}.csv"), "%d,%.5f,%.7f,%.7f,%.2f", first + np.arange(len(seen)),
              58000.2 + night + field[order] / 1000, ra[seen] + noise[0] / 3600, dec[seen] + noise[1] / 3600, mag[seen] + noise[2],
              header="transit_id,mjd,ra,dec,mag")
        first += len(seen)


if __name__ == "__main__":
    {"spot": spot, "deep-catalogue": deep_catalogue, "mixed": mixed, "nights": nights}[sys.argv[1]](*sys.argv[2:])
