using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

public static class FileProgress
{
    /// <summary>Passes on a file's batches, reporting how far the reading has come.</summary>
    public static IEnumerable<PooledList<T>> Track<T>(
        Job job, string step, long totalBytes, Func<Action<long>, IEnumerable<PooledList<T>>> read)
        where T : unmanaged
    {
        long bytes = 0, rows = 0;
        job.Advance(step, 0, 1, 0);
        foreach (var batch in read(more => bytes += more))
        {
            job.Advance(step, Math.Min(bytes, totalBytes - 1), totalBytes, rows += batch.Count);
            yield return batch;
        }

        job.Advance(step, 1, 1, rows);
    }
}
