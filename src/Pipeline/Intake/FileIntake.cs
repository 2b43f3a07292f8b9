using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Makes files into a segment, each read with the workspace's profile or, if it names none, with its own.</summary>
public static class FileIntake
{
    /// <param name="columns">Column names for these files alone.</param>
    /// <param name="profileChosen">Told each profile that the files' columns bring to the workspace.</param>
    /// <param name="carry">The headers to bring through to the result.</param>
    public static (SegmentSealed Segment, bool IsRepeat) Ingest(
        Ledger ledger, IReadOnlyList<string> paths, IReadOnlyDictionary<string, string> columns, Job job,
        Action<string> profileChosen, IReadOnlyList<string>? carry = null) =>
        new SegmentIntake(ledger, job).Ingest(Read(ledger, paths, columns, job, profileChosen, carry));

    public static string LabelOf(IReadOnlyList<string> paths) =>
        string.Join(", ", paths.Take(3).Select(path => Path.GetFileName(Path.TrimEndingDirectorySeparator(path))))
        + (paths.Count > 3 ? $" and {paths.Count - 3} more" : "");

    public static SegmentSource Read(
        Ledger ledger, IReadOnlyList<string> paths, IReadOnlyDictionary<string, string> columns, Job job,
        Action<string> profileChosen, IReadOnlyList<string>? carry)
    {
        var layout = LayoutOf(ledger, columns);
        var standing = ledger.Segments.Standing;
        var carried = new CarriedInput(carry ?? [], [.. standing.Runs.SelectMany(run => run.Columns).Distinct()]);
        if (carry is null or [] && (standing with { First = standing.Last }).Runs is [{ Columns.Length: > 1 }])
        {
            job.Warn("The last segment was ingested with --carry, and this one is not: its rows will have those columns empty.");
        }

        var (files, hashes) = (new DetectionFiles(paths, carried), new EarlierHashes(ledger));
        return new(
            LabelOf(paths),
            () => SurveyKinds.Leading(files.Profiles) ?? "generic",
            FileProgress.Track(job, "ingest", files.TotalBytes, done => files.Read(layout, job.Threads, job.Warn, done, Meet))
                .Select(Restored),
            () => files.Present,
            id => files.PlacesOf(id, layout))
        {
            Carried = carried,
        };

        PooledList<Detection> Restored(PooledList<Detection> batch)
        {
            hashes.Restore(batch.Span);
            return batch;
        }

        void Meet(string profile)
        {
            if (layout.Profile.Length == 0 && !standing.Profiles.Contains(profile))
            {
                profileChosen(profile);
                CheckProfile(ledger, profile);
            }
        }
    }

    public static InputLayout LayoutOf(Ledger ledger, IReadOnlyDictionary<string, string> columns)
    {
        ledger.Refresh().Find(null);
        var names = new Dictionary<string, string>(ledger.Founding!.Columns, StringComparer.OrdinalIgnoreCase);
        foreach (var (name, header) in columns)
        {
            names[name] = header;
        }

        return new(ledger.Founding.Profile, names);
    }

    /// <summary>Refuses a profile that a cycle's settings do not suit, while nothing is sealed yet.</summary>
    public static void CheckProfile(Ledger ledger, string profile)
    {
        foreach (var cycle in ledger.Cycles.Where(cycle => cycle.Opened.Profile.Length == 0))
        {
            CycleSettings.BeforeLearning(cycle.Opened, profile);
        }
    }
}
