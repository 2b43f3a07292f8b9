using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Withdraws a segment. This only counts what goes with it and writes that down; the next round of each cycle then classifies its
/// windows again without it, as it would for a correction.
/// </summary>
public static class Retraction
{
    public static SegmentRetracted Retract(Ledger ledger, int number, Job job)
    {
        Check(ledger.Refresh().Segments, number);

        // A seal or another retraction may come first; then the count is made again.
        while (ledger.Segments.RetractionOf(number) is null)
        {
            var (seal, standing) = (ledger.Segments[number - 1], ledger.Segments.Standing);
            var windows = SegmentIntake.AllWindowsOf(seal);
            var lost = CountAlone(ledger.Transport, seal, standing, standing.RetractedWindows.Union(windows), job);
            ledger.Commit(new SegmentRetracted
            {
                Number = standing.Retractions + 1,
                Segment = number,
                Segments = standing.Last,
                RetractedUnixSeconds = DateTimeOffset.UtcNow.ToUnixTimeSeconds(),
                LostDetections = lost.NewDetections,
                LostIdSum = (long)lost.NewIdSum,
                Windows = windows,
            });
        }

        return ledger.Segments.RetractionOf(number)!;
    }

    private static void Check(Segments segments, int number)
    {
        if (number < 1 || number > segments.Count)
        {
            throw new InputException($"There is no segment {number}: the workspace has "
                + (segments.Count == 0 ? "none." : $"segments 1 to {segments.Count}. `gaia-xm status` lists them."));
        }

        if (segments.RetractionOf(number) is { } earlier)
        {
            var at = DateTimeOffset.FromUnixTimeSeconds(earlier.RetractedUnixSeconds);
            throw new InputException(
                $"Segment {number} was already retracted, at {at:u}. To have its detections back, ingest them again.");
        }
    }

    /// <summary>What would be new if the segment came after all the others.</summary>
    private static Census CountAlone(ITransport transport, SegmentSealed seal, SegmentRange standing, KeySet unsure, Job job)
    {
        using var audit = new IdentityAudit(job);
        var (ids, rows) = (new WantedIds(job), new List<(Identity Row, int Segment)>());
        foreach (var record in StoredRecord.Changing([seal], KeySet.All))
        {
            job.Cancellation.ThrowIfCancellationRequested();
            rows.Clear();
            record.Read(transport, null, rows);
            foreach (var (row, _) in rows)
            {
                audit.Add([row]);
                ids.Add(row.Id);
            }
        }

        var others = StoredRecord.Changing(standing.Seals(ids.MayBeIn).Where(other => other.Number != seal.Number), unsure);
        foreach (var (row, segment) in StoredRecord.Find(transport, others, ids, job))
        {
            audit.AddStored(Standing.Of(row, segment));
        }

        return audit.Take();
    }
}
