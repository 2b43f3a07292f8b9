using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>
/// The positions that friends-of-friends is scored on: all of a small sky, and of a large one a random choice of whole patches.
/// </summary>
internal sealed class SkySample
{
    /// <summary>Patches are HEALPix cells of this order, 3.4′ wide.</summary>
    private const int Order = 10;
    private const int MostDetections = 400_000;

    private readonly Dictionary<long, (Vector3D Direction, ulong Patch, long Star)> detections = [];
    private ulong lastPatch = ulong.MaxValue;
    private int limit = MostDetections;

    /// <summary>
    /// Reads the first of the tables that exists and has identifiers and positions; with none, the sample is empty.
    /// </summary>
    public SkySample(IEnumerable<string> paths)
    {
        foreach (string path in paths.Where(Path.Exists).TakeWhile(_ => detections.Count == 0))
        {
            using var table = TableFile.Open(path);
            if (table.Has("transit_id") && table.Has("ra") && table.Has("dec"))
            {
                Read(table);
            }
        }
    }

    /// <summary>Notes a real detection's star, if the detection is in the sample.</summary>
    public void Label(long transitId, long star)
    {
        if (detections.TryGetValue(transitId, out var detection))
        {
            detections[transitId] = detection with { Star = star };
        }
    }

    /// <summary>Scores the stars that lie wholly in the sample; null if there are none.</summary>
    public FriendsScore? Score(WholeStars all)
    {
        long[] stars = [.. detections.Values.Select(detection => detection.Star)];
        var inside = stars.CountBy(star => star).Where(star => star.Value == all.DetectionsOf(star.Key)).Select(star => star.Key)
            .ToHashSet();
        return inside.Count == 0
            ? null
            : FriendsOfFriends.Best([.. detections.Values.Select(detection => detection.Direction)], stars, inside.Contains);
    }

    private void Read(TableFile table)
    {
        foreach (var decode in table.Blocks(
            [table.Identifier("transit_id"), table.Choose("ra", CellKind.Real), table.Choose("dec", CellKind.Real)]))
        {
            using var cells = decode();
            for (int row = 0; row < cells.Rows; row++)
            {
                var (ra, dec) = (cells.Doubles(1)[row], cells.Doubles(2)[row]);
                if (double.IsFinite(ra) && Math.Abs(dec) <= 90 && Hashing.Mix(Healpix.CellOf(ra, dec, Order)) is var patch
                    && patch <= lastPatch)
                {
                    detections[cells.Longs(0)[row]] = (Vector3D.FromRaDec(ra, dec), patch, 0);
                }
            }

            if (detections.Count > limit)
            {
                Halve();
            }
        }
    }

    private void Halve()
    {
        lastPatch = detections.Values.Select(detection => detection.Patch).Order().ElementAt(detections.Count / 2);
        foreach (var (id, _) in detections.Where(detection => detection.Value.Patch > lastPatch))
        {
            detections.Remove(id);
        }

        limit = Math.Max(MostDetections, detections.Count + detections.Count / 2); // One patch may be over the limit by itself.
    }
}
