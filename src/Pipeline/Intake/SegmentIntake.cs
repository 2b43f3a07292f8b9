using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Detections on their way in, from files or from memory.</summary>
/// <param name="Batches">Intake disposes them.</param>
/// <param name="Present">Asked once the batches are read, as the profile is.</param>
/// <param name="PlacesOf">Where an identifier stands in the files.</param>
internal sealed record SegmentSource(
    string Files, Func<string> Profile, IEnumerable<PooledList<Detection>> Batches, Func<OptionalColumns> Present, Func<long,
    IReadOnlyList<string>> PlacesOf)
{
    /// <summary>What the reader of the batches finds of names and carried cells.</summary>
    public CarriedInput Carried { get; init; } = new();
}

/// <summary>Stores detections by time window and seals them as a segment. Until the seal, nothing counts.</summary>
internal sealed class SegmentIntake(Ledger ledger, Job job)
{
    /// <summary>A seal lists the windows that it touches in blocks of this many, to keep it short.</summary>
    private const int WindowBlock = 32;

    private readonly List<Batch> records = [];
    private KeySet windows = KeySet.Empty;
    private Carried carried = Carried.None;

    /// <returns>The new segment, or the earlier one that it repeats.</returns>
    public (SegmentSealed Segment, bool IsRepeat) Ingest(SegmentSource source)
    {
        using var audit = new IdentityAudit(job);
        var carrying = new CarriedIntake(ledger.Transport, source.Carried, job);
        var runs = carrying.Storing(source.Batches).InRuns(job.RowBudget / 2);
        foreach (var (stored, keys, identities) in runs.MapInOrder(job.Threads, Store))
        {
            records.AddRange(stored);
            windows = KeySet.Of([.. windows.Ranges, .. keys.Ranges]);
            audit.Add(identities.Span);
            identities.Dispose();
        }

        carried = carrying.Stored;

        // Another ingest may seal first; then this one is checked against that too, and tried again.
        for (int audited = 0; ; ledger.Refresh())
        {
            int known = ledger.Segments.Count;
            audit.AddStored(ledger.Transport, MayShareIds(ledger.Segments.Skip(audited), source.Present()));
            audited = known;
            var census = audit.Take();
            var restated = ledger.Segments.Where(_ => census.NewDetections < census.Detections).Select(old => old.Carried);
            var (digest, clash) = CarriedAudit.Check(ledger.Transport, carried, restated, job);
            (census.Digest, census.Clash) = (census.Digest + digest, Census.Least(census.Clash, clash));
            Refuse(census, source);
            if (ledger.Segments.FirstOrDefault(old => old.Digest == (long)census.Digest && old.Detections == census.Detections) is { } repeated)
            {
                ledger.Compact(abandoned: records.Concat(carried.Records));
                return (repeated, true);
            }

            job.Cancellation.ThrowIfCancellationRequested();
            var seal = Seal(known + 1, census, source);
            ledger.Commit(seal);
            if (ledger.Segments[known].Records.SequenceEqual(seal.Records))
            {
                return (ledger.Segments[known], false);
            }
        }
    }

    private void Refuse(Census census, SegmentSource source)
    {
        if (census.Clash is { } clash)
        {
            throw new InputException(
                $"Two different rows have transit_id {Spell(clash)} "
                + $"({string.Join("; ", source.PlacesOf(clash).Take(4))}). "
                + "Each detection needs an identifier of its own; to correct one, send it again in a later segment.");
        }

        if (census.Retimed is { } retimed)
        {
            throw new InputException(
                $"An earlier segment has transit_id {Spell(retimed)} at another time "
                + $"({string.Join("; ", source.PlacesOf(retimed).Take(1))}). "
                + "A later segment may restate a detection only with the same transit_id and time.");
        }

        string Spell(long id) => CarriedAudit.Spell(ledger.Transport, carried, id);
    }

    /// <summary>The windows whose verdicts these can change: themselves and their neighbours.</summary>
    private static KeySet WithContext(List<KeyRange> keys) => KeySet.Of(keys).Map(range =>
        range.Last == Stages.NoWindow
            ? range
            : new(Math.Max(1, (range.First - 1) & -WindowBlock), (range.Last + 1) | (WindowBlock - 1)));

    private (Batch[] Stored, KeySet Windows, PooledList<Identity> Identities) Store(PooledList<Detection> run)
    {
        using var rows = new KeyedRows<Detection>(run);
        var identities = new PooledList<Identity>(run.Count);
        var windowOf = rows.Keys.Resize(run.Count);
        for (int i = 0; i < windowOf.Length; i++)
        {
            windowOf[i] = Stages.WindowOf(run[i].Time);
            identities.Add(Identity.Of(run[i], stored: false));
        }

        var writer = new BatchWriter(ledger.Transport);
        var keys = writer.Write(Topic.Detections, RowLayouts.Detections, rows);
        return (writer.Finish(), WithContext(keys), identities);
    }

    /// <summary>
    /// A hashed identifier holds its time, so it can only recur in the same window; a given one, only in a record whose range
    /// holds it.
    /// </summary>
    private IEnumerable<Batch> MayShareIds(IEnumerable<SegmentSealed> segments, OptionalColumns present)
    {
        var stored = segments.SelectMany(segment => segment.Records);
        if (records.Count == 0 || (present.HasFlag(OptionalColumns.HashedId) && !present.HasFlag(OptionalColumns.TransitId)))
        {
            return stored.Overlapping(windows);
        }

        long least = records.Min(batch => batch.LeastId), greatest = records.Max(batch => batch.GreatestId);
        return stored.Where(batch => batch.MayHold(least, greatest));
    }

    private SegmentSealed Seal(int number, Census census, SegmentSource source)
    {
        using var withdrawals = new KeyedRows<Detection>();
        foreach (long id in census.Mended)
        {
            withdrawals.Add(Stages.NoWindow, new Detection(id, double.NaN, 0, 0)
            {
                Verdict = RejectReason.Invalid,
                Traits = DetectionTraits.Withdrawn,
            });
        }

        var writer = new BatchWriter(ledger.Transport);
        var keys = writer.Write(Topic.Detections, RowLayouts.Detections, withdrawals);
        return new SegmentSealed
        {
            Number = number,
            Files = source.Files,
            Profile = source.Profile(),
            SealedUnixSeconds = DateTimeOffset.UtcNow.ToUnixTimeSeconds(),
            ArrivedUnixMs = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds(),
            Digest = (long)census.Digest,
            Detections = census.Detections,
            NewDetections = census.NewDetections,
            NewIdSum = (long)census.NewIdSum,
            Present = source.Present(),
            Windows = KeySet.Of([.. windows.Ranges, .. keys]),
            Records = [.. records, .. writer.Finish()],
            Carried = carried,
        };
    }
}
