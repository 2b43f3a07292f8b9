using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Learner;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

internal sealed class RunCommand : Verb
{
    private static readonly Lazy<Task> WarmedUp = new(() => Task.Run(WarmUp.Run));

    private readonly Argument<string[]> files;
    private readonly OutputOptions output;
    private readonly CycleOptions cycle;
    private readonly Option<string> work;
    private readonly Option<string[]> carry;

    public RunCommand()
        : base(
            "run",
            "Cross-match detections: init, ingest, work and export in one.",
            "gaia-xm run detections.csv --catalogue gaia.csv --out result",
            "gaia-xm run ztf/ --out result --format parquet --with-detections",
            "gaia-xm run table.fits --column mjd=MJD_OBS --set match.radius_arcsec=3 --out result")
    {
        files = HasFiles();
        output = new(this);
        cycle = new(this);
        carry = Has(CycleOptions.CarryOption());
        work = HasText("--work", "WORK", "Keep the workspace in this folder, for explain, replay or later segments.");
    }

    /// <param name="work">Null for a temporary workspace.</param>
    public static Summary CrossMatch(
        Call call, string[] paths, CycleRequest request, string? work, string folder, ExportOptions options,
        string[]? carry = null) =>
        Ingested(call, paths, request, work, (ledger, job) =>
        {
            Service.Solve(ledger, job);
            return Exporter.Export(ledger, null, folder, options, job);
        }, carry);

    /// <summary>Makes a workspace with the files as its one segment, and puts it to some use.</summary>
    public static T Ingested<T>(
        Call call, string[] paths, CycleRequest request, string? work, Func<Ledger, Job, T> use, string[]? carry = null)
    {
        if (call.Job.Threads > 1)
        {
            _ = WarmedUp.Value;
        }

        if (work is not null && Workspace.Exists(work))
        {
            throw new InputException(
                $"{work} is already a workspace. Go on with it through `ingest`, `work` and `export`, or name another.");
        }

        // A missing file is better found now than after a large catalogue has been stored.
        _ = new DetectionFiles(paths).TotalBytes;
        bool existed = Directory.Exists(work), keep = false;
        var workspace = work is null ? Workspace.Temporary() : Workspace.Create(work, kafka: null);
        try
        {
            using var store = work is null ? null : KeyedStore.Open(workspace.ViewFolder);
            var job = call.In(workspace) with { IsOneOff = work is null, Store = store };
            request.Open(workspace.Ledger, job);
            IngestCommand.Ingest(call, workspace, paths, new Dictionary<string, string>(), carry);
            keep = true;
            return use(workspace.Ledger, job);
        }
        finally
        {
            workspace.Dispose();
            if (!keep && work is not null)
            {
                Workspace.Delete(work, keepFolder: existed);
            }
        }
    }

    public override void Run(Call call)
    {
        var (folder, options) = output.Read(call);
        var summary =
            CrossMatch(call, call.Get(files), cycle.Read(call), call.Get(work), folder, options, CycleOptions.Carry(call, carry));
        ResultText.Say(call, summary, folder, options);
    }
}
