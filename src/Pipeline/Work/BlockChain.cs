using System.Runtime.ExceptionServices;
using System.Threading.Tasks.Dataflow;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Builds a chain of bounded Dataflow blocks, from its end. Together they use no more than so many threads; and when one fails,
/// all stop, and the failure surfaces unwrapped.
/// </summary>
internal sealed class BlockChain(int threads) : IDisposable
{
    private readonly TaskScheduler scheduler =
        new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads).ConcurrentScheduler;
    private readonly CancellationTokenSource stop = new();
    private readonly List<Task> blocks = [];

    /// <summary>It takes one item at a time.</summary>
    public ITargetBlock<T> Last<T>(Action<T> work) => Watched(new ActionBlock<T>(work, Options(1)));

    /// <summary>It keeps the items' order.</summary>
    public ITargetBlock<T> Before<T>(ITargetBlock<T> next, Func<T, T> work)
    {
        var block = Watched(new TransformBlock<T, T>(work, Options(threads)));
        block.LinkTo(next, new() { PropagateCompletion = true });
        return block;
    }

    /// <summary>It makes many items of each, and no faster than the next block takes them.</summary>
    public ITargetBlock<TIn> First<TIn, T>(ITargetBlock<T> next, Func<TIn, IEnumerable<T>> work)
    {
        var block = Watched(new ActionBlock<TIn>(Send, Options(threads)));
        block.Completion.ContinueWith(_ => next.Complete(), TaskScheduler.Default);
        return block;

        async Task Send(TIn input)
        {
            foreach (var item in work(input))
            {
                if (!await next.SendAsync(item))
                {
                    return;
                }
            }
        }
    }

    /// <summary>Returns, or throws, only when nothing is running any more.</summary>
    public void Run<T>(ITargetBlock<T> first, IEnumerable<T> items)
    {
        foreach (var item in items)
        {
            first.SendAsync(item).Wait();
        }

        first.Complete();
        Task.WhenAll(blocks).GetAwaiter().GetResult();
    }

    public void Dispose() => stop.Dispose();

    private ExecutionDataflowBlockOptions Options(int atOnce) => new()
    {
        MaxDegreeOfParallelism = atOnce,
        BoundedCapacity = threads + 1,
        TaskScheduler = scheduler,
        CancellationToken = stop.Token,
    };

    private TBlock Watched<TBlock>(TBlock block)
        where TBlock : IDataflowBlock
    {
        blocks.Insert(0, block.Completion.ContinueWith(
            done =>
            {
                if (done.Exception is { } failure)
                {
                    stop.Cancel();
                    ExceptionDispatchInfo.Throw(failure.Flatten().InnerExceptions[0]);
                }
            },
            TaskScheduler.Default));
        return block;
    }
}
