"""Keeps a workspace's sources in a dictionary, as they change: follow_changes.py WORK [--follow]"""
import json
import subprocess
import sys
from collections.abc import Iterator


def changes(work: str, *options: str) -> Iterator[dict]:
    """Give "--since", "N" to go on from a sequence, and "--follow" to wait for more."""
    with subprocess.Popen(["gaia-xm", "changes", work, *options], stdout=subprocess.PIPE, text=True) as process:
        yield from map(json.loads, process.stdout)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, process.args)


if __name__ == "__main__":
    sources = {}
    for change in changes(*sys.argv[1:]):
        if change["change"] == "retired":
            del sources[change["source_id"]]
        else:
            sources[change["source_id"]] = change
        print(change["sequence"], change["change"], change["source_id"], f"({len(sources)} sources)", flush=True)
