using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>The loop of <c>gaia-xm work</c>.</summary>
public static class Service
{
    private static readonly TimeSpan Pause =
        TimeSpan.FromMilliseconds(50), LongestPause = TimeSpan.FromMilliseconds(400), Retry = TimeSpan.FromSeconds(2);

    /// <summary>How long solving may keep new files and messages waiting, once a share is done.</summary>
    private const long TurnMs = 2000;

    /// <summary>Solves every sealed segment.</summary>
    public static void Solve(Ledger ledger, Job job) => Run(ledger, job, null, null, null, untilIdle: true);

    /// <summary>
    /// Works until cancelled, or until there is nothing to do. A worker that is to run for ever rides out a broker's absence; one
    /// that somebody waits for fails.
    /// </summary>
    public static void Run(
        Ledger ledger, Job job, IWorkObserver? observer, WatchFolder? watched, Subscription? subscribed, bool untilIdle)
    {
        var worker = new Worker(ledger, job, observer);
        try
        {
            Loop(ledger, worker, job, observer, watched, subscribed, untilIdle);
            worker.Checkpoint();
        }
        catch (OperationCanceledException)
        {
            worker.Checkpoint();
            throw;
        }
    }

    private static void Loop(
        Ledger ledger, Worker worker, Job job, IWorkObserver? observer, WatchFolder? watched,
        Subscription? subscribed, bool untilIdle)
    {
        for (var pause = TimeSpan.Zero; ;)
        {
            try
            {
                // The next message wakes a worker that has nothing to do; another's checkpoint wakes one that waits at a stage's
                // end.
                bool waitsForFeed = subscribed is not null && worker.IsIdle;
                ledger.Transport.AwaitControl(waitsForFeed ? default : pause, job.Cancellation);
                subscribed?.Poll(waitsForFeed ? pause : default);
                watched?.Poll();
                bool busy;
                for (long end = Environment.TickCount64 + TurnMs; (busy = worker.Step()) && Environment.TickCount64 < end;)
                {
                    pause = default;
                }

                if (untilIdle && !busy && worker.IsIdle && watched is null or { IsEmpty: true }
                    && subscribed is null or { IsAtEnd: true })
                {
                    return;
                }

                pause = busy ? default : !worker.IsIdle || pause < Pause ? Pause : pause < LongestPause ? 2 * pause : pause;
            }
            catch (BrokerUnavailableException outage) when (!untilIdle)
            {
                observer?.Interrupted(outage.Message);
                job.Cancellation.WaitHandle.WaitOne(Retry);
            }
        }
    }
}
