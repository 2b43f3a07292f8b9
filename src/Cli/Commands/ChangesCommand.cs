using System.Buffers;
using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

internal sealed class ChangesCommand : Verb
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20), Retry = TimeSpan.FromSeconds(2);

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
        since = Has(new Option<long>("--since") { HelpName = "N", Description = "Print only the changes with a higher sequence." });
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
        var (printed, lines, stop) = (call.Get(since), new ArrayBufferWriter<byte>(), call.Job.Cancellation);
        var carried = new CarriedColumns(ledger.Transport, followed);
        for (Snapshot? shown = null; ledger.Cycles.Contains(followed);)
        {
            var state = followed.Solved;
            try
            {
                foreach (var batch in ReferenceEquals(shown, state) ? [] : History.Read(ledger.Transport, followed, printed))
                {
                    lines.ResetWrittenCount();
                    JsonRows.WriteLines(batch, carried, lines);
                    if (!call.Terminal.Print(lines.WrittenSpan, stop))
                    {
                        return;
                    }

                    printed = batch.Last;
                }

                if (!call.Get(follow) || !call.Terminal.Print([], stop))
                {
                    return;
                }

                shown = state;
                stop.WaitHandle.WaitOne(Pause);
                ledger.Refresh();
            }
            catch (RecordGoneException) when (!ledger.Refresh().Cycles.Contains(followed) || !ReferenceEquals(followed.Solved, state))
            {
                // A worker has freed what was being read.
            }
            catch (BrokerUnavailableException outage) when (call.Get(follow))
            {
                call.Job.Warn(outage.Message);
                stop.WaitHandle.WaitOne(Retry);
                stop.ThrowIfCancellationRequested();
            }
        }

        throw new EngineException($"Cycle '{followed.Name}' has been dropped.");
    }
}
