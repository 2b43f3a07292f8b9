using System.Threading.Tasks.Dataflow;

namespace Gaia.Xm.Core;

internal static class Parallelism
{
    /// <summary>
    /// Maps items on several threads through a bounded Dataflow block, and gives the results in the items' order. The items
    /// are drawn on the caller's thread, and only a few ahead. A failure surfaces, unwrapped, at its item's turn.
    /// </summary>
    public static IEnumerable<TResult> MapInOrder<T, TResult>(this IEnumerable<T> items, int threads, Func<T, TResult> map) =>
        threads <= 1 ? items.Select(map) : Pump(items, threads, map);

    private static IEnumerable<TResult> Pump<T, TResult>(IEnumerable<T> items, int threads, Func<T, TResult> map)
    {
        int ahead = 2 * threads;
        var pending = new Queue<Task<TResult>>();
        var block = new ActionBlock<Task<TResult>>(
            task => task.RunSynchronously(TaskScheduler.Default),
            new ExecutionDataflowBlockOptions { MaxDegreeOfParallelism = threads, BoundedCapacity = ahead + threads });
        try
        {
            foreach (var item in items)
            {
                var task = new Task<TResult>(() => map(item));
                block.SendAsync(task).Wait();
                pending.Enqueue(task);
                if (pending.Count == ahead)
                {
                    yield return pending.Dequeue().GetAwaiter().GetResult();
                }
            }

            while (pending.Count > 0)
            {
                yield return pending.Dequeue().GetAwaiter().GetResult();
            }
        }
        finally
        {
            // Nothing may still be running when the caller, on its way out, closes what the items use.
            block.Complete();
            block.Completion.Wait();
        }
    }
}
