using System.Threading.Tasks.Dataflow;

namespace Gaia.Xm.Core;

[Experimental("GaiaXmInternal")]
public static class Parallelism
{
    /// <summary>
    /// Maps items on several threads through a bounded Dataflow block, and gives the results in the items' order. The items
    /// are drawn on the caller's thread, and only a few ahead. A failure surfaces, unwrapped, at its item's turn.
    /// </summary>
    public static IEnumerable<TResult> MapInOrder<T, TResult>(this IEnumerable<T> items, int threads, Func<T, TResult> map)
    {
        using var pump = threads > 1 ? new Pump(threads) : null;
        foreach (var item in items)
        {
            if (pump is null)
            {
                yield return map(item);
            }
            else if (pump.Add(() => map(item)))
            {
                yield return (TResult)pump.Take()!;
            }
        }

        while (pump is { IsEmpty: false })
        {
            yield return (TResult)pump.Take()!;
        }
    }

    /// <summary>Not generic, so that Dataflow is compiled once, and not for each kind of item.</summary>
    private sealed class Pump(int threads) : IDisposable
    {
        private readonly Queue<Task<object?>> pending = new();
        private readonly ActionBlock<Task> block = new(
            task => task.RunSynchronously(TaskScheduler.Default),
            new ExecutionDataflowBlockOptions { MaxDegreeOfParallelism = threads, BoundedCapacity = 3 * threads });

        public bool IsEmpty => pending.Count == 0;

        /// <returns>True if it is now so far ahead that a result must be taken.</returns>
        public bool Add(Func<object?> work)
        {
            var task = new Task<object?>(work);
            block.SendAsync(task).Wait();
            pending.Enqueue(task);
            return pending.Count == 2 * threads;
        }

        public object? Take() => pending.Dequeue().GetAwaiter().GetResult();

        /// <summary>Nothing may still be running when the caller, on its way out, closes what the items use.</summary>
        public void Dispose()
        {
            block.Complete();
            block.Completion.Wait();
        }
    }
}
