using System.CommandLine;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

internal sealed class IngestCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Argument<string[]> files;
    private readonly Option<string[]> columns, carry;
    private readonly Option<string> part;

    public IngestCommand()
        : base("ingest", "Store files as one segment.", "gaia-xm ingest work day-0412.csv", "gaia-xm ingest work alerts/")
    {
        work = HasWorkspace();
        files = HasFiles();
        columns = Has(CycleOptions.ColumnOption());
        carry = Has(CycleOptions.CarryOption());
        part =
            HasText("--part", "I/N", "Store the Ith of every N files. Give each part the same files; the last to finish seals.");
    }

    public static (SegmentSealed Segment, bool IsRepeat) Ingest(
        Call call, Workspace workspace, string[] paths, IReadOnlyDictionary<string, string> names, string[]? carry) =>
        FileIntake.Ingest(workspace.Ledger, paths, names, call.In(workspace), ProfileNote(call), carry);

    public override void Run(Call call)
    {
        var (own, names) = (Part.Parse(call.Get(part) ?? "1/1"), CycleOptions.Columns(call, columns));
        using var workspace = Workspace.Open(call.Get(work), writer: true);
        if (own.IsWhole)
        {
            Say(call, Ingest(call, workspace, call.Get(files), names, CycleOptions.Carry(call, carry)));
            return;
        }

        var intake =
            new PartIntake(workspace.Ledger, call.Get(files), names, CycleOptions.Carry(call, carry), call.In(workspace));
        if (intake.Ingest(own, ProfileNote(call)) is { } outcome)
        {
            Say(call, outcome);
        }
        else
        {
            call.Say($"Stored part {own.Number} of {own.Count}. " + (intake.Missing.Length == 0
                ? "Another part's process seals the segment."
                : $"The segment waits for {PartsText(intake.Missing)}."));
        }
    }

    public static string PartsText(IReadOnlyList<int> numbers) =>
        $"part{(numbers.Count > 1 ? "s" : "")} {string.Join(", ", numbers.Take(10))}{(numbers.Count > 10 ? " and more" : "")}";

    private static Action<string> ProfileNote(Call call) =>
        profile => call.Terminal.Note($"Using profile {profile}, going by the columns.");

    private static void Say(Call call, (SegmentSealed Segment, bool IsRepeat) outcome)
    {
        var (segment, isRepeat) = outcome;
        call.Say(isRepeat
            ? $"These are the detections of segment {segment.Number} again; nothing was added."
            : $"Sealed segment {segment.Number}: {segment.Detections:N0} detections, {segment.NewDetections:N0} of them new.");
    }
}
