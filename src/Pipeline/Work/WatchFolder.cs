using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Ingests the files that arrive in a folder, each as a segment, once it has stopped changing. A file then moves to <c>done/</c>;
/// or to <c>failed/</c>, with the reason beside it. A crash in between only ingests it again, which counts once.
/// </summary>
public sealed class WatchFolder(string folder, Ledger ledger, Job job, IWorkObserver observer, string[]? carry = null)
{
    /// <summary>How long a file must stay unchanged.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(2);

    private static readonly string[] Unfinished = [".tmp", ".part", ".partial", ".crdownload", ".filepart", "~"];

    private Dictionary<string, Sighting> seen = [];
    private bool isFirstLook = true;

    /// <summary>No file was waiting at the last look.</summary>
    public bool IsEmpty => seen.Count == 0;

    /// <summary>Ingests every file that is ready, in the order of their names.</summary>
    public void Poll()
    {
        var now = DateTimeOffset.UtcNow;
        seen = new DirectoryInfo(folder).EnumerateFiles()
            .Where(file => !file.Name.StartsWith('.')
                && !Unfinished.Any(ending => file.Name.EndsWith(ending, StringComparison.OrdinalIgnoreCase)))
            .ToDictionary(file => file.FullName, file => seen.TryGetValue(file.FullName, out var old) && old.Describes(file)
                ? old
                : new Sighting(file.Length, file.LastWriteTimeUtc, now));

        // A file that was sealed just before a crash goes first: after a correction it would be no repeat, but undo that.
        string? last = isFirstLook && ledger.Segments.Runs.LastOrDefault(run => run.LastOfFiles > 0) is { } latest
            ? ledger.Segments[latest.LastOfFiles - 1].Files
            : null;
        var ready = seen.Where(file => now - file.Value.Since >= Quiet)
            .OrderBy(file => Path.GetFileName(file.Key) != last).ThenBy(file => file.Key, StringComparer.Ordinal).ToList();
        isFirstLook &= ready.Count == 0 && seen.Count > 0;
        var open = ready.Count > 0 ? OpenFiles.BeingWritten() : [];
        foreach (var (path, sighting) in ready.Where(file => !open.Contains(file.Key)))
        {
            Take(path, sighting);
            seen.Remove(path);
        }
    }

    private void Take(string path, Sighting sighting)
    {
        string name = Path.GetFileName(path);
        try
        {
            var (segment, isRepeat) = FileIntake.Ingest(
                ledger, [path], new Dictionary<string, string>(), job, profile =>
                    job.Warn($"{name} is read with the profile {profile}, going by its columns."), carry);
            observer.FileIngested(name, isRepeat ? null : SegmentStatus.Of(segment));
            MoveInto("done", path, sighting);
        }
        catch (InputException refusal)
        {
            if (MoveInto("failed", path, sighting) is { } moved)
            {
                File.WriteAllText(moved + ".reason.txt", refusal.Message + "\n");
                observer.FileSetAside(name, refusal.Message);
            }
        }
    }

    /// <summary>
    /// Never overwrites. A file that has changed meanwhile stays, to be read again; one that has gone is let be.
    /// </summary>
    private string? MoveInto(string subfolder, string path, Sighting sighting)
    {
        if (!sighting.Describes(new FileInfo(path)))
        {
            return null;
        }

        string first = Path.Combine(
            Directory.CreateDirectory(Path.Combine(folder, subfolder)).FullName, Path.GetFileName(path)), target = first;
        for (int copy = 2; File.Exists(target); copy++)
        {
            target = $"{first}.{copy}";
        }

        try
        {
            File.Move(path, target);
            return target;
        }
        catch (FileNotFoundException)
        {
            // Another worker watches the same folder.
            return null;
        }
    }

    private sealed record Sighting(long Length, DateTime Written, DateTimeOffset Since)
    {
        public bool Describes(FileInfo file) => file.Exists && file.Length == Length && file.LastWriteTimeUtc == Written;
    }
}
