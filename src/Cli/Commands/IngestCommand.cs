using System.CommandLine;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

internal sealed class IngestCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Argument<string[]> files;
    private readonly Option<string[]> columns, carry;

    public IngestCommand()
        : base("ingest", "Store files as one segment.", "gaia-xm ingest work day-0412.csv", "gaia-xm ingest work alerts/")
    {
        work = HasWorkspace();
        files = HasFiles();
        columns = Has(CycleOptions.ColumnOption());
        carry = Has(CycleOptions.CarryOption());
    }

    public static (SegmentSealed Segment, bool IsRepeat) Ingest(
        Call call, Workspace workspace, string[] paths, IReadOnlyDictionary<string, string> names, string[]? carry) =>
        FileIntake.Ingest(workspace.Ledger, paths, names, call.In(workspace),
            profile => call.Terminal.Note($"Using profile {profile}, going by the columns."), carry);

    public override void Run(Call call)
    {
        using var workspace = Workspace.Open(call.Get(work), writer: true);
        var (segment, isRepeat) =
            Ingest(call, workspace, call.Get(files), CycleOptions.Columns(call, columns), CycleOptions.Carry(call, carry));
        call.Say(isRepeat
            ? $"These are the detections of segment {segment.Number} again; nothing was added."
            : $"Sealed segment {segment.Number}: {segment.Detections:N0} detections, {segment.NewDetections:N0} of them new.");
    }
}
