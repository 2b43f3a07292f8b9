using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Makes files into a segment, read with the workspace's profile and columns.</summary>
internal static class FileIntake
{
    /// <param name="columns">Column names for these files alone.</param>
    /// <param name="profileChosen">Told the profile, when these are the files that decide it.</param>
    public static (SegmentSealed Segment, bool IsRepeat) Ingest(
        Ledger ledger, IReadOnlyList<string> paths, IReadOnlyDictionary<string, string> columns, Job job,
        Action<string> profileChosen)
    {
        ledger.Refresh().Find(null);
        var names = new Dictionary<string, string>(ledger.Founding!.Columns, StringComparer.OrdinalIgnoreCase);
        foreach (var (name, header) in columns)
        {
            names[name] = header;
        }

        var files = new DetectionFiles(paths, names);
        if (ledger.Profile is not { } profile)
        {
            profileChosen(profile = files.DetectProfile());
            foreach (var cycle in ledger.Cycles.Where(cycle => cycle.Opened.Profile.Length == 0))
            {
                // Refuses settings that do not suit this profile while nothing is stored yet.
                Cycle.SettingsOf(cycle.Opened, profile);
            }
        }

        var layout = new InputLayout(profile, names);
        string label = string.Join(", ", paths.Take(3).Select(path => Path.GetFileName(Path.TrimEndingDirectorySeparator(path))));
        return new SegmentIntake(ledger, job).Ingest(new(
            paths.Count > 3 ? $"{label} and {paths.Count - 3} more" : label,
            profile,
            FileProgress.Track(job, "ingest", files.TotalBytes, done => files.Read(layout, job.Threads, job.Warn, done)),
            () => files.Present,
            id => files.PlacesOf(id, layout)));
    }
}
