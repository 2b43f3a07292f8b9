"""What people run today, from CSV to CSV: peers.py scipy|dbscan DETECTIONS.csv GROUPS.csv

Both link detections within 0.5 arcsec, tile by tile in two processes. They only group: no classifier, no motion, no
identifiers, and a star on a tile's edge is cut in two.
"""
import multiprocessing
import sys

import numpy as np
import pandas as pd

RADIUS = np.radians(0.5 / 3600)
TILE_DEGREES = 2
ROWS_PER_TASK = 50_000


def unit_vectors(ra, dec):
    ra, dec = np.radians(ra), np.radians(dec)
    return np.column_stack([np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)])


def friends_of_friends(points, radius=RADIUS):
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import cKDTree

    pairs = cKDTree(points, balanced_tree=False).query_pairs(radius, output_type="ndarray")
    graph = coo_matrix((np.ones(len(pairs), bool), (pairs[:, 0], pairs[:, 1])), shape=(len(points),) * 2)
    return connected_components(graph, directed=False)[1]


def dbscan(points):
    from sklearn.cluster import DBSCAN

    return DBSCAN(eps=RADIUS, min_samples=1, algorithm="kd_tree").fit_predict(points)


def label(task):
    method, first, ra, dec = task
    return first + {"scipy": friends_of_friends, "dbscan": dbscan}[method](unit_vectors(ra, dec)).astype(np.int64)


def main(method, source, target):
    table = pd.read_csv(source, usecols=["transit_id", "ra", "dec"])
    ra, dec = table.ra.to_numpy(), table.dec.to_numpy()
    tile = ((dec + 90) // TILE_DEGREES * 360 + ra // TILE_DEGREES).astype(np.uint16)
    order = np.argsort(tile, kind="stable")
    starts = np.flatnonzero(np.diff(tile[order], prepend=-1))

    # Thin tiles share a task, so that the peer does not pay for each.
    cuts = [*starts[np.unique(starts // ROWS_PER_TASK, return_index=True)[1]], len(order)]
    tasks = ((method, a, ra[order[a:b]], dec[order[a:b]]) for a, b in zip(cuts, cuts[1:]))
    with multiprocessing.Pool(2) as pool:
        groups = np.concatenate(list(pool.imap(label, tasks)))
    pd.DataFrame({"transit_id": table.transit_id.to_numpy()[order], "source_id": groups}).to_csv(target, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
