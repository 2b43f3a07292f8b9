using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

internal static class SortedRuns
{
    /// <summary>Bundles a file's batches into runs of about so many rows, each to be sorted and stored on its own.</summary>
    public static IEnumerable<List<PooledList<T>>> InRuns<T>(this IEnumerable<PooledList<T>> batches, int rowsPerRun)
        where T : unmanaged
    {
        var (run, rows) = (new List<PooledList<T>>(), 0);
        foreach (var batch in batches)
        {
            if (rows > 0 && rows + batch.Count > rowsPerRun)
            {
                yield return run;
                (run, rows) = ([], 0);
            }

            run.Add(batch);
            rows += batch.Count;
        }

        if (rows > 0)
        {
            yield return run;
        }
    }
}
