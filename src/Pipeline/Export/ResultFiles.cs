using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>Tells what an export wrote from what else lies in its folder.</summary>
internal static class ResultFiles
{
    private const string Neighbourhood = "neighbourhood", Photometry = "photometry";

    /// <summary>Every release's report has these lines in its head.</summary>
    private const string ReportMark = """
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
        <link rel="icon" href="data:,">
        """;

    private static readonly string[] TableNames = ["matches", "rejected", "sources", "lineage", Photometry, Neighbourhood];

    /// <summary>
    /// What a folder has under the names of a result, the summary first. Some tables of HATS are plain Parquet.
    /// </summary>
    public static IEnumerable<string> NamedAsResult(string folder, TableFormat format) =>
        (format == TableFormat.Hats ? ["", ".parquet"] : new[] { TableWriter.ExtensionOf(format) })
            .SelectMany(extension => TableNames.Select(table => table + extension))
            .Prepend(OutputFolder.ReportName).Prepend(OutputFolder.SummaryName)
            .Select(name => Path.Combine(folder, name)).Where(Path.Exists);

    /// <summary>
    /// The entries of the result whose summary is in a folder. Those that not every export writes are known by content.
    /// </summary>
    public static IEnumerable<string> WrittenIn(string folder) =>
        Summary.FormatOf(Path.Combine(folder, OutputFolder.SummaryName)) is { } format
            ? NamedAsResult(folder, format).Where(entry => IsOurs(entry, format))
            : [];

    private static bool IsOurs(string entry, TableFormat format) =>
        Directory.Exists(entry) ? !Path.HasExtension(entry) && HatsFolder.IsOurs(entry)
        : Path.GetFileName(entry) == OutputFolder.ReportName ? IsReport(entry)
        : !Path.HasExtension(entry) || (format == TableFormat.Hats && Directory.Exists(Path.ChangeExtension(entry, null))) ? false
        : Path.GetFileNameWithoutExtension(entry) switch
        {
            Neighbourhood => HasColumns(entry, names => names.Contains("old_source_id") && names.Contains("shared_transits")),
            Photometry => HasColumns(
                entry,
                names => names.Except(["source_name"]).SequenceEqual(ResultColumns.Photometry.Select(column => column.Name))),
            _ => true,
        };

    private static bool IsReport(string path)
    {
        using var file = File.OpenRead(path);
        byte[] head = new byte[1024];
        return Encoding.UTF8.GetString(head, 0, file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false))
            .Contains(ReportMark, StringComparison.Ordinal);
    }

    private static bool HasColumns(string path, Func<IEnumerable<string>, bool> fit)
    {
        try
        {
            using var table = TableFile.Open(path);
            return fit(table.Columns.Select(column => column.Name));
        }
        catch (InputException)
        {
            return false;
        }
    }
}
