using Gaia.Xm.Core;
using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>The fields in which a share stores what it has learnt.</summary>
internal static class FindingsRecord
{
    private static readonly Layout<ErrorBin> Errors = Describe(default);

    public static Findings Walk(AvroWalker avro, Findings findings) => new()
    {
        Profiles = Lines(
            avro, "profiles", findings.Profiles, "Learning: those of the surveys, one a line, the leading one first."),
        Settings = avro.Map("settings", findings.Settings, "Learning: every setting of the sky stage."),
        Learnt = avro.Map("learnt", findings.Learnt, "Learning: those of them that were learnt."),
        Sampled = avro.Int("sampled", findings.Sampled, "Learning: the detections in the sample."),
        Repeats = avro.Int("repeats", findings.Repeats, "Learning: those whose scatter was measured."),
        Errors = avro.Table("errors", Errors, findings.Errors, "Learning: that scatter."),
        Warnings = Lines(avro, "warnings", findings.Warnings, "Learning: for the user, one a line."),
    };

    private static string[] Lines(AvroWalker avro, string name, IReadOnlyList<string> lines, string doc) =>
        avro.Text(name, string.Join('\n', lines), doc).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static Layout<ErrorBin> Describe(ErrorBin b) => new(
        "ErrorBins", "Repeats whose rows say much the same of their errors.",
    [
        Of(ref b, ref b.Survey, "survey", "Their survey."),
        Of(ref b, ref b.Band, "band", "Their band, if it has a law of its own."),
        Of(ref b, ref b.From, "basis", "What they are binned by."),
        Of(ref b, ref b.Value, "value", "Its median."),
        Of(ref b, ref b.StatedMas, "stated", "Mas, by the rows or the profile."),
        Of(ref b, ref b.MeasuredMas, "measured", "Mas, by the scatter."),
        Of(ref b, ref b.LawMas, "law", "Mas, by the learnt law."),
        Of(ref b, ref b.Count, "count", "Detections."),
    ]);
}
