using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

/// <summary>A result in a few lines.</summary>
internal static class ResultText
{
    public static void Say(Call call, Summary summary, string folder, ExportOptions options)
    {
        foreach (string line in summary.Learning.Lines)
        {
            call.Terminal.Note(line);
        }

        var tally = summary.Tally;
        call.Say($"{summary.Detections:N0} detections: {tally.Matched:N0} matched, "
            + $"{tally.RejectedTotal:N0} rejected{Parts(ResultWords.Reasons, i => tally.Rejected[i])}");
        call.Say($"{tally.SourceTotal:N0} "
            + $"{(tally.SourceTotal == 1 ? "source" : "sources")}{Parts(ResultWords.Statuses, i => tally.Sources[i])}");
        if (Parts(ResultWords.Fates, i => summary.CountOf((Fate)i)) is { Length: > 0 } fates)
        {
            call.Say($"Lineage of the catalogue's other sources{fates}");
        }

        string report = options.Report ? $"; open {Path.Combine(folder, OutputFolder.ReportName)} to see them" : "";
        call.Say($"Results are in {folder}{report}.");
    }

    private static string Parts(string[] words, Func<int, long> count)
    {
        string[] parts =
            [.. words.Index().Where(word => count(word.Index) > 0).Select(word => $"{count(word.Index):N0} {word.Item}")];
        return parts.Length > 0 ? $" ({string.Join(", ", parts)})" : "";
    }
}
