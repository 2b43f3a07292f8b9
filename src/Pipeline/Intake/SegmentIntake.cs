using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Detections on their way in, from files or from memory.</summary>
/// <param name="Batches">Intake disposes them.</param>
/// <param name="Present">Asked once the batches are read, as the profile is.</param>
/// <param name="PlacesOf">Where an identifier stands in the files.</param>
public sealed record SegmentSource(
    string Files, Func<string> Profile, IEnumerable<PooledList<Detection>> Batches, Func<OptionalColumns> Present, Func<long,
    IReadOnlyList<string>> PlacesOf)
{
    /// <summary>What the reader of the batches finds of names and carried cells.</summary>
    public CarriedInput Carried { get; init; } = new();
}

/// <summary>Stores detections by time window and seals them as a segment. Until the seal, nothing counts.</summary>
public sealed class SegmentIntake(Ledger ledger, Job job)
{
    /// <summary>To keep a seal short, more than so many ranges of windows are listed in blocks.</summary>
    private const int MostRanges = 4096, WindowBlock = 32;

    private readonly List<Batch> records = [];
    private readonly WantedIds ids = new(job);
    private KeySet windows = KeySet.Empty;
    private Carried carried = Carried.None;

    /// <summary>The windows whose verdicts these can change: themselves and their neighbours.</summary>
    public static KeySet WithContext(IEnumerable<KeyRange> keys)
    {
        var exact = KeySet.Of(keys);
        int block = exact.Ranges.Length > MostRanges ? WindowBlock : 1;
        return exact.Map(range => range.Last == Stages.NoWindow
            ? range
            : new(Math.Max(Math.Min(range.First, 1), (range.First - 1) & -block), (range.Last + 1) | (block - 1)));
    }

    /// <summary>With that of the rows with no usable time, since any row may give one of those its time.</summary>
    public static KeySet AllWindowsOf(SegmentSealed segment) => WithContext(
        segment.Records.Select(batch => new KeyRange(batch.FirstKey, batch.LastKey))
            .Append(new(Stages.NoWindow, Stages.NoWindow)));

    /// <returns>The new segment, or the earlier one that it repeats.</returns>
    public (SegmentSealed Segment, bool IsRepeat) Ingest(SegmentSource source)
    {
        using var audit = Store(source);
        return Conclude(audit, source, partsToken: 0)!.Value;
    }

    /// <summary>Stores some of a segment's detections, and gives what they bring to its seal.</summary>
    public SegmentSealed StorePart(SegmentSource source)
    {
        Store(source).Dispose();
        return new()
        {
            Files = source.Files,
            Profile = source.Profile(),
            Present = source.Present(),
            Windows = windows,
            Records = [.. records],
            Carried = carried,
        };
    }

    /// <summary>Reads back what the parts have stored, to check it as one segment, and seals that.</summary>
    /// <param name="joined">What they bring, together.</param>
    /// <returns>Null if a part was stored again meanwhile, whose process then seals.</returns>
    public (SegmentSealed Segment, bool IsRepeat)? Join(SegmentSealed joined, Func<long, IReadOnlyList<string>> placesOf)
    {
        using var audit = new IdentityAudit(job);
        records.AddRange(joined.Records);
        (windows, carried) = (joined.Windows, joined.Carried);
        var (done, rows) = (0L, records.RowCount());
        foreach (var identities in records.MapInOrder(job.Threads, ReadIdentities))
        {
            job.Advance("seal", done += identities.Count, rows, done);
            Note(identities, audit);
        }

        ids.Windows = joined.Present.HasFlag(OptionalColumns.TransitId) ? KeySet.All : windows;
        return Conclude(audit, new(joined.Files, () => joined.Profile, [], () => joined.Present, placesOf), joined.PartsToken);
    }

    /// <summary>Seals messages that have been checked against the ledger as it stands, even if they change nothing.</summary>
    /// <param name="stored">What the ledger has for their identifiers.</param>
    /// <param name="origin">The fields of the seal that say where they came from.</param>
    /// <returns>Null if another seal came first.</returns>
    internal SegmentSealed? TryIngest(SegmentSource source, IEnumerable<Standing> stored, SegmentSealed origin)
    {
        using var audit = Store(source);
        foreach (var standing in stored)
        {
            audit.AddStored(standing);
        }

        var seal = Seal(origin, audit, audit.Take(), source);
        var counted = Commit(seal);
        if (counted is null)
        {
            ledger.Compact(abandoned: seal.Batches);
        }

        return counted;
    }

    private (SegmentSealed Segment, bool IsRepeat)? Conclude(IdentityAudit audit, SegmentSource source, long partsToken)
    {
        var (digest, clash, _) = CarriedAudit.Check(ledger.Transport, carried, [], job);

        // Another ingest or a retraction may come first; then this one is checked against that too, and tried again.
        for (var audited = ledger.Segments.Standing with { Last = 0 }; ; ledger.Refresh())
        {
            if (partsToken != 0 && ledger.Parts.EndingIn(partsToken).Length == 0)
            {
                return null;
            }

            var (standing, sharing) = (ledger.Segments.Standing, new HashSet<int>());
            if (standing.Retractions != audited.Retractions)
            {
                audit.ForgetStored();
                audited = audited with { Last = 0 };
            }

            var unseen =
                StoredRecord.Changing((standing with { First = audited.Last + 1 }).Seals(ids.MayBeIn), standing.RetractedWindows);
            foreach (var (row, segment) in StoredRecord.Find(ledger.Transport, unseen, ids, job))
            {
                audit.AddStored(Standing.Of(row, segment));
                sharing.Add(segment);
            }

            audited = standing;
            var named =
                sharing.Select(number => ledger.Segments[number - 1].Carried).Where(old => old.HasNames && carried.HasNames);
            if (named.Any())
            {
                // Refuses two names with one hash.
                CarriedAudit.Check(ledger.Transport, carried, named, job);
            }

            var census = audit.Take();
            (census.Digest, census.Clash) = (census.Digest + digest, Census.Least(census.Clash, clash));
            Refuse(census, source);
            if (Repeated(census, standing) is { } repeated)
            {
                if (partsToken != 0)
                {
                    ledger.Commit(new PartsDropped(partsToken));
                }

                ledger.Compact(abandoned: partsToken == 0 ? records.Concat(carried.Records) : null);
                return (repeated, true);
            }

            if (Commit(Seal(new() { PartsToken = partsToken }, audit, census, source)) is { } counted)
            {
                ledger.SaveIfDue(job);
                return (counted, false);
            }
        }
    }

    private void Refuse(Census census, SegmentSource source)
    {
        if (census.Clash is { } clash)
        {
            throw new InputException(
                $"Two different rows have transit_id {Spell(clash)} ({string.Join("; ", source.PlacesOf(clash).Take(4))}). "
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

    /// <summary>
    /// A segment with the same rows, provided that they would change nothing: none has been corrected since, and every cycle that
    /// would take them has them.
    /// </summary>
    private SegmentSealed? Repeated(Census census, SegmentRange standing) => census is { NewDetections: 0, Changed.Count: 0 }
        && standing.Seals(run => run.LastOfFiles > 0 && (census.Detections == 0 || ids.MayBeIn(run)))
            .LastOrDefault(old => old.Digest == (long)census.Digest && old.Detections == census.Detections
                && old.Profile.Length > 0) is { } same
        && census.LastRival <= same.Number
        && ledger.Cycles.All(cycle => cycle.Opened.From <= same.Number || cycle.Opened.Through <= ledger.Segments.Count)
        && !CarriedAudit.Check(ledger.Transport, carried, CarriedAfter(same, standing), job).Differs
            ? same
            : null;

    private IEnumerable<Carried> CarriedAfter(SegmentSealed segment, SegmentRange standing) =>
        (standing with { First = segment.Number + 1 }).Seals(ids.MayBeIn).Select(later => later.Carried);

    private IdentityAudit Store(SegmentSource source)
    {
        var audit = new IdentityAudit(job);
        try
        {
            var (carrying, touched) = (new CarriedIntake(ledger.Transport, source.Carried, job), new List<KeyRange>());
            foreach (var (stored, keys, identities) in carrying.Storing(source.Batches)
                .InRuns(job.RowBudget / 2).MapInOrder(job.Threads, Store))
            {
                records.AddRange(stored);
                touched.AddRange(keys.Ranges);
                Note(identities, audit);
            }

            (windows, carried) = (KeySet.Of(touched), carrying.Stored);
        }
        catch
        {
            audit.Dispose();
            throw;
        }

        ids.Windows = source.Present().HasFlag(OptionalColumns.TransitId) ? KeySet.All : windows;
        return audit;
    }

    private (Batch[] Stored, KeySet Windows, PooledList<Identity> Identities) Store(PooledList<Detection> run)
    {
        using var rows = new KeyedRows<Detection>(run);
        var identities = new PooledList<Identity>(run.Count);
        var windowOf = rows.Keys.Resize(run.Count);
        for (int i = 0; i < windowOf.Length; i++)
        {
            identities.Add(Identity.Of(run[i]));
            windowOf[i] = identities[i].Window;
        }

        var writer = new BatchWriter(ledger.Transport);
        var keys = writer.Write(Topic.Detections, RowLayouts.Detections, rows);
        return (writer.Finish(), WithContext(keys), identities);
    }

    private PooledList<Identity> ReadIdentities(Batch record)
    {
        var identities = new PooledList<Identity>(record.Rows);
        ledger.Transport.Scan([record], RowLayouts.Detections, KeySet.All, found =>
        {
            foreach (ref var row in found.Rows.Span)
            {
                identities.Add(Identity.Of(row));
            }
        });
        return identities;
    }

    /// <summary>Disposes them.</summary>
    private void Note(PooledList<Identity> identities, IdentityAudit audit)
    {
        audit.Add(identities.Span);
        foreach (ref var identity in identities.Span)
        {
            ids.Add(identity.Id);
        }

        identities.Dispose();
    }

    private SegmentSealed Seal(SegmentSealed origin, IdentityAudit audit, Census census, SegmentSource source)
    {
        var now = DateTimeOffset.UtcNow;
        var changed = audit.HasStored ? WithContext(census.Changed.Select(window => new KeyRange(window, window))) : windows;
        return origin with
        {
            Number = ledger.Segments.Count + 1,
            Files = source.Files,
            Profile = source.Profile(),
            SealedUnixSeconds = now.ToUnixTimeSeconds(),
            ArrivedUnixMs = origin.ArrivedUnixMs > 0 ? origin.ArrivedUnixMs : now.ToUnixTimeMilliseconds(),
            Digest = (long)census.Digest,
            Detections = census.Detections,
            NewDetections = census.NewDetections,
            NewIdSum = (long)census.NewIdSum,
            Present = source.Present(),
            Windows = changed,
            Records = [.. records],
            Retractions = ledger.Segments.Retractions.Length,
            Carried = carried,
        };
    }

    private SegmentSealed? Commit(SegmentSealed seal)
    {
        job.Cancellation.ThrowIfCancellationRequested();
        ledger.Commit(seal);
        return ledger.Segments.Count >= seal.Number && ledger.Segments[seal.Number - 1] is var counted
            && counted.Files == seal.Files && counted.Batches.SequenceEqual(seal.Batches)
                ? counted
                : null;
    }
}
