using System.Buffers;
using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

internal sealed class ChangesCommand : Verb
{
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(2);

    private readonly Argument<string> work;
    private readonly Option<string> cycle;
    private readonly Option<long> since;
    private readonly Option<bool> follow;

    public ChangesCommand()
        : base(
            "changes",
            "Print each source that was created, updated or retired, as a JSON object a line.",
            "gaia-xm changes work",
            "gaia-xm changes work --since 8136 --follow")
    {
        work = HasWorkspace();
        cycle = HasText("--cycle", "NAME", "The cycle; the newest by default.");
        since =
            Has(new Option<long>("--since") { HelpName = "N", Description = "Print only the changes with a higher sequence." });
        follow = HasFlag("--follow", "Go on printing changes as they come, until stopped.");
    }

    public override void Run(Call call)
    {
        if (call.Get(since) < 0)
        {
            throw new InputException($"--since takes a sequence, or 0 for all changes, not {call.Get(since)}.");
        }

        using var workspace = Workspace.Open(call.Get(work), writer: false);
        try
        {
            Print(call, workspace.Ledger, workspace.Ledger.Find(call.Get(cycle)));
        }
        catch (OperationCanceledException) when (call.Get(follow))
        {
            // That is how following ends.
        }
    }

    private void Print(Call call, Ledger ledger, Cycle followed)
    {
        var (lines, stop) = (new ArrayBufferWriter<byte>(), call.Job.Cancellation);
        var carried = new CarriedColumns(ledger.Transport, followed);
        using var follower = new ChangeFollower(ledger, followed, call.Get(since));
        for (ChangeBatch? batch = null; ;)
        {
            try
            {
                lines.ResetWrittenCount();
                batch ??= follower.Next();
                if (batch is not null)
                {
                    JsonRows.WriteLines(batch, carried, lines);
                }

                // Printing nothing finds out whether anyone still reads.
                if (!call.Terminal.Print(lines.WrittenSpan, stop) || (batch is null && !call.Get(follow)))
                {
                    return;
                }

                stop.WaitHandle.WaitOne(batch is null ? ChangeFollower.Pause : default);
                batch = null;
            }
            catch (BrokerUnavailableException outage) when (call.Get(follow))
            {
                call.Job.Warn(outage.Message);
                stop.WaitHandle.WaitOne(Retry);
                stop.ThrowIfCancellationRequested();
            }
        }
    }
}
