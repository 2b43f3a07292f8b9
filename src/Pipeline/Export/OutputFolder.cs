using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Keeps an output folder from holding half a result, or files of two. A result is written elsewhere and renamed into place when
/// whole, with <c>summary.json</c> last. Files that are not part of a result are left alone.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    public const string SummaryName = "summary.json", ReportName = "report.html";

    private static readonly string[] TableNames = ["matches", "rejected", "sources", "lineage", "neighbourhood"];
    private static readonly string[] Extensions = ["", ".csv", ".ecsv", ".parquet", ".fits", ".vot"];

    private readonly string folder, work;
    private readonly FileStream claim;

    public OutputFolder(string path)
    {
        Check(path);
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        work = Directory.CreateDirectory(ChooseWorkFolder()).FullName;
        try
        {
            claim = new(Path.Combine(work, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error)
        {
            throw new EngineException($"Cannot write a result to {path}; is another gaia-xm doing so? {error.Message}", error);
        }

        // An export that was killed leaves these behind.
        Array.ForEach(Directory.GetDirectories(work), stale => Directory.Delete(stale, recursive: true));
        Staging = Directory.CreateDirectory(Path.Combine(work, "new")).FullName;
    }

    /// <summary>Where to write the result.</summary>
    public string Staging { get; }

    /// <summary>Refuses a place where a result would overwrite something that is not an earlier result.</summary>
    public static void Check(string path)
    {
        for (string? place = Path.GetFullPath(path); place is not null; place = Path.GetDirectoryName(place))
        {
            if (File.Exists(place))
            {
                throw new InputException($"{place} is a file, and --out needs a folder.");
            }
        }

        string summary = Path.Combine(path, SummaryName);
        bool interrupted = Directory.Exists(BesideOf(path)) || Directory.Exists(InsideOf(path));
        bool ours = File.Exists(summary) && File.ReadLines(summary).Take(3).Any(line => line.Contains($"\"{Summary.Maker}\""));
        if (!ours && !interrupted && ResultEntries(path).FirstOrDefault() is { } taken)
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

        string old = Directory.CreateDirectory(Path.Combine(work, "old")).FullName;
        foreach (string entry in ResultEntries(folder).ToList())
        {
            Directory.Move(entry, Path.Combine(old, Path.GetFileName(entry)));
        }

        foreach (string entry in ResultEntries(Staging).Reverse())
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

    /// <summary>The summary first. A folder with a table's bare name is ours only if it is a HATS catalogue.</summary>
    private static IEnumerable<string> ResultEntries(string path) =>
        TableNames.SelectMany(table => Extensions.Select(extension => table + extension)).Prepend(ReportName).Prepend(SummaryName)
            .Select(name => Path.Combine(path, name))
            .Where(entry => Path.HasExtension(entry)
                ? File.Exists(entry)
                : File.Exists(Path.Combine(entry, "hats.properties")) || File.Exists(Path.Combine(entry, "properties")));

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
