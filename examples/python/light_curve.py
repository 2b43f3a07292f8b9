"""Takes an astropy table through gaia-xm, and plots the light curve of its best-observed star: light_curve.py TABLE PLOT.png"""
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from astropy.table import Table


def cross_match(detections: Table, *options: str) -> tuple[Table, Table]:
    """Gives the sources and the matches. The table needs a position and a time, under any usual names."""
    with tempfile.TemporaryDirectory() as folder:
        given, result = Path(folder, "detections.ecsv"), Path(folder, "result")
        detections.write(given)
        command = ["gaia-xm", "run", given, "--out", result, "--format", "ecsv", "--with-detections", "--no-report", "--quiet"]
        subprocess.run([*command, *options], check=True)
        return Table.read(result / "sources.ecsv"), Table.read(result / "matches.ecsv")


def plot(curve: Table, title: str, path: str) -> None:
    figure, axes = plt.subplots(figsize=(7, 3.5), layout="constrained")
    bands = curve["band"] if "band" in curve.colnames else np.full(len(curve), "all")
    for band in np.unique(bands):
        points = curve[bands == band]
        errors = points["mag_error"] if "mag_error" in points.colnames else None
        axes.errorbar(points["time"] + 55197, points["mag"], errors, fmt=".", elinewidth=0.5, label=band)
    axes.set(xlabel="MJD", ylabel="magnitude", title=title)
    axes.invert_yaxis()
    axes.legend()
    figure.savefig(path, dpi=120)


if __name__ == "__main__":
    sources, matches = cross_match(Table.read(sys.argv[1]))
    star = sources[sources["matched_transits"].argmax()]
    curve = matches[matches["source_id"] == star["source_id"]]
    plot(curve, f"Source {star['source_id']}", sys.argv[2])
    print(f"Plotted {len(curve)} detections of source {star['source_id']}.")
