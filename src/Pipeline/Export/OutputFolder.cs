using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Keeps an output folder from holding half a result, or files of two. A result is written elsewhere and renamed into place when
/// whole, with <c>summary.json</c> last. Files that are not part of a result are left alone.
/// </summary>
public sealed class OutputFolder : IDisposable
{
    public const string SummaryName = "summary.json", ReportName = "report.html";

    /// <summary>Lists the names that are being moved, for the next export if this one dies meanwhile.</summary>
    private const string Moving = "moving";

    private readonly string folder, work;
    private readonly TableFormat format;
    private readonly FileStream claim;

    public OutputFolder(string path, TableFormat format)
    {
        Check(path, format);
        this.format = format;
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        try
        {
            work = Directory.CreateDirectory(ChooseWorkFolder()).FullName;
            claim = new(Path.Combine(work, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new EngineException(
                $"Cannot write a result to {path}: it is read-only, or another export is at it. {error.Message}", error);
        }

        // An export that was killed leaves these behind.
        Array.ForEach(Directory.GetDirectories(work), stale => Directory.Delete(stale, recursive: true));
        Staging = Directory.CreateDirectory(Path.Combine(work, "new")).FullName;
    }

    /// <summary>Where to write the result.</summary>
    public string Staging { get; }

    /// <summary>Refuses a place where a result would overwrite something that is not an earlier result.</summary>
    public static void Check(string path, TableFormat format)
    {
        for (string? place = Path.GetFullPath(path); place is not null; place = Path.GetDirectoryName(place))
        {
            if (File.Exists(place))
            {
                throw new InputException($"{place} is a file, and --out needs a folder.");
            }
        }

        string[] earlier = [.. EarlierEntries(path)];
        var atRisk = ResultFiles.NamedAsResult(path, format).Except(earlier)
            .Concat(earlier.Where(Directory.Exists).SelectMany(HatsFolder.AddedTo));
        if (atRisk.FirstOrDefault() is { } taken)
        {
            throw new InputException(
                $"{taken} is not part of an earlier result, and would be overwritten. Move it, or choose another --out.");
        }
    }

    public void Publish()
    {
        if (!Directory.Exists(folder))
        {
            Directory.Move(Staging, folder);
            return;
        }

        // A file may have been put there while the result was being written.
        Check(folder, format);
        string old = Directory.CreateDirectory(Path.Combine(work, "old")).FullName;
        string[] earlier = [.. EarlierEntries(folder)], fresh = [.. ResultFiles.NamedAsResult(Staging, format).Reverse()];
        File.WriteAllLines(Path.Combine(work, Moving), earlier.Union(fresh).Select(entry => Path.GetFileName(entry)).Distinct());
        foreach (string entry in earlier)
        {
            Directory.Move(entry, Path.Combine(old, Path.GetFileName(entry)));
        }

        foreach (string entry in fresh)
        {
            Directory.Move(entry, Path.Combine(folder, Path.GetFileName(entry)));
        }
    }

    public void Dispose()
    {
        claim.Dispose();
        Directory.Delete(work, recursive: true);
    }

    private static string BesideOf(string path)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        return Path.Combine(Path.GetDirectoryName(full) ?? full, $".{Path.GetFileName(full)}.gaia-xm-partial");
    }

    private static string InsideOf(string path) => Path.Combine(path, ".gaia-xm-partial");

    /// <summary>The files of the result that is there now. If an export died while replacing it, of both.</summary>
    private static IEnumerable<string> EarlierEntries(string path)
    {
        if (!File.Exists(Path.Combine(path, SummaryName)))
        {
            string? work =
                new[] { BesideOf(path), InsideOf(path) }.FirstOrDefault(place => File.Exists(Path.Combine(place, Moving)));
            return work is null
                ? []
                : File.ReadLines(Path.Combine(work, Moving)).Select(name => Path.Combine(path, name)).Where(Path.Exists);
        }

        return ResultFiles.WrittenIn(path);
    }

    /// <summary>Beside the folder, if a rename can get from there to it; else inside it.</summary>
    private string ChooseWorkFolder()
    {
        string beside = BesideOf(folder), inside = InsideOf(folder);
        if (!Directory.Exists(folder) || Directory.Exists(beside))
        {
            return beside;
        }

        if (Directory.Exists(inside))
        {
            return inside;
        }

        Directory.CreateDirectory(inside);
        try
        {
            Directory.Move(inside, beside);
            return beside;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return inside;
        }
    }
}
