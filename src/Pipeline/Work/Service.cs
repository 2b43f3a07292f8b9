using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>The loop of <c>gaia-xm work</c>.</summary>
internal static class Service
{
    private static readonly TimeSpan Pause =
        TimeSpan.FromMilliseconds(50), LongestPause = TimeSpan.FromMilliseconds(400), Retry = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Works until cancelled, or until there is nothing to do. A worker that is to run for ever rides out a broker's absence; one
    /// that
    /// somebody waits for fails.
    /// </summary>
    public static void Run(Ledger ledger, Job job, IWorkObserver observer, WatchFolder? watched, bool untilIdle)
    {
        var worker = new Worker(ledger, job, observer);
        try
        {
            Loop(worker, job, observer, watched, untilIdle);
            worker.Checkpoint();
        }
        catch (OperationCanceledException)
        {
            worker.Checkpoint();
            throw;
        }
    }

    private static void Loop(Worker worker, Job job, IWorkObserver observer, WatchFolder? watched, bool untilIdle)
    {
        for (var pause = Pause; ; pause = worker.IsIdle ? (pause < LongestPause ? 2 * pause : pause) : Pause)
        {
            try
            {
                watched?.Poll();
                while (worker.Step())
                {
                    pause = Pause;
                }

                if (untilIdle && worker.IsIdle && watched is null or { IsEmpty: true })
                {
                    return;
                }

                job.Cancellation.WaitHandle.WaitOne(pause);
            }
            catch (BrokerUnavailableException outage) when (!untilIdle)
            {
                observer.Interrupted(outage.Message);
                job.Cancellation.WaitHandle.WaitOne(Retry);
            }
        }
    }
}
