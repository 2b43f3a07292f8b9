using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Reads a cycle's changes above a sequence, as they come, beside a worker that may free what is being read.</summary>
public sealed class ChangeFollower(Ledger ledger, Cycle cycle, long since) : IDisposable
{
    /// <summary>How long to wait, once it has caught up, before asking again.</summary>
    public static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    private IEnumerator<ChangeBatch>? reading;

    /// <summary>The result whose changes have all been given.</summary>
    private CycleState? shown;

    /// <summary>The next changes, which last until the next call; null once it has caught up.</summary>
    public ChangeBatch? Next()
    {
        while (true)
        {
            var state = (reading is null ? Refreshed() : cycle).Solved;
            try
            {
                if (!ReferenceEquals(shown, state)
                    && (reading ??= History.Read(ledger.Transport, cycle, since).GetEnumerator()).MoveNext())
                {
                    since = reading.Current.Last;
                    return reading.Current;
                }

                (shown, reading) = (state, null);
                return null;
            }
            catch (EngineException failure)
            {
                reading = null;
                if (failure is not RecordGoneException || ReferenceEquals(Refreshed().Solved, state))
                {
                    throw;
                }
            }
        }
    }

    public void Dispose() => reading?.Dispose();

    private Cycle Refreshed() =>
        ledger.Refresh().Cycles.Contains(cycle) ? cycle : throw new EngineException($"Cycle '{cycle.Name}' has been dropped.");
}
