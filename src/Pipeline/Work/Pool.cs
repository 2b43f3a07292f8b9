using System.Collections.Concurrent;

namespace Gaia.Xm.Pipeline;

/// <summary>Lends each thread a tool that only one may use at a time, and makes another when all are out.</summary>
internal sealed class Pool<T>(Func<T> make) : IDisposable
    where T : class, IDisposable
{
    private readonly ConcurrentBag<T> idle = [];

    public T Take() => idle.TryTake(out var tool) ? tool : make();

    public void Return(T tool) => idle.Add(tool);

    public void Dispose()
    {
        while (idle.TryTake(out var tool))
        {
            tool.Dispose();
        }
    }
}
