using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

internal sealed class WorkCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Option<bool> untilIdle;
    private readonly Option<string> watch, metrics, serve;
    private readonly Option<string[]> carry;
    private readonly SubscribeOptions subscribe;

    public WorkCommand()
        : base(
            "work",
            "Solve the sealed segments, and go on until stopped. SIGTERM stops it cleanly.",
            "gaia-xm work work --until-idle",
            "gaia-xm work work --watch incoming --metrics 127.0.0.1:9464",
            "gaia-xm work work --subscribe alerts --subscribe-broker 127.0.0.1:9092")
    {
        work = HasWorkspace();
        untilIdle = HasFlag("--until-idle", "Return once all is solved in every cycle, and a subscribed topic is at its end.");
        watch = HasText("--watch", "DIR", "Ingest each file that arrives here, then move it to DIR/done or DIR/failed.");
        carry = Has(CycleOptions.CarryOption());
        metrics = HasText("--metrics", "HOST:PORT", "Serve /metrics, /healthz and /readyz.");
        serve = HasText("--serve", "HOST:PORT", "Serve Simple Cone Search at /scs, and JSON at /sources/ID.");
        subscribe = new(this);
    }

    public override void Run(Call call)
    {
        if (call.Get(watch) is { } missing && !Directory.Exists(missing))
        {
            throw new InputException($"--watch: there is no folder {missing}.");
        }

        if (call.Get(watch) is { } inbox && Workspace.Owns(inbox))
        {
            throw new InputException($"--watch moves every file that it finds, so {inbox} must not be a workspace's own folder.");
        }

        string[] carried = CycleOptions.Carry(call, carry);
        if (carried.Length > 0 && call.Get(watch) is null && !subscribe.IsAsked(call))
        {
            throw new InputException(
                "--carry applies to detections as they are read. Give it with --watch or --subscribe, or to `gaia-xm ingest`.");
        }

        // Somebody who waits at a terminal gets a progress bar; otherwise standard error is the log.
        bool bar = call.Terminal.IsInteractive && call.Get(untilIdle);
        var log = new WorkLog(call.Terminal.Errors, quiet: call.Terminal.Quiet || bar);
        var measures = call.Get(metrics) is null ? null : new WorkerMetrics();
        var monitor = new WorkMonitor(log, measures);
        using var servers = (call.Get(metrics) ?? call.Get(serve)) is null
            ? null
            : new Servers(call.Get(metrics), measures, call.Get(serve), call.Get(work), call.Job, log);
        using var workspace = Workspace.Open(call.Get(work), writer: true);
        var job = bar
            ? call.In(workspace)
            : call.In(workspace) with { Report = _ => { }, Warn = text => log.Warning("input", ("message", text)) };
        using var store = KeyedStore.Open(workspace.ViewFolder);
        job = job with { Store = store };
        var watched = call.Get(watch) is { } folder ? new WatchFolder(folder, workspace.Ledger, job, monitor, carried) : null;
        using var subscribed = subscribe.Open(call, workspace, job, monitor, carried, call.Get(untilIdle));
        try
        {
            Service.Run(workspace.Ledger, job, monitor, watched, subscribed, call.Get(untilIdle));
            call.Say("Every sealed segment is solved.");
        }
        catch (OperationCanceledException)
        {
            // Each finished share is a checkpoint already, and the unfinished one is done again by whoever comes next.
            log.Info("stopped");
        }
    }
}
