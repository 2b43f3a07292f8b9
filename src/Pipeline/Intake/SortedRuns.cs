using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

internal static class SortedRuns
{
    /// <summary>
    /// Joins a file's batches, which it disposes, into runs of about so many rows, each to be sorted and stored on its own.
    /// </summary>
    public static IEnumerable<PooledList<T>> InRuns<T>(this IEnumerable<PooledList<T>> batches, int rowsPerRun)
        where T : unmanaged
    {
        var run = new PooledList<T>();
        foreach (var batch in batches)
        {
            if (run.Count > 0 && run.Count + batch.Count > rowsPerRun)
            {
                yield return run;
                run = new(rowsPerRun);
            }

            run.Add(batch.Span);
            batch.Dispose();
        }

        if (run.Count > 0)
        {
            yield return run;
        }
    }
}
