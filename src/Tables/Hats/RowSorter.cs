using System.Buffers.Binary;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// Sorts rows of one width by the big-endian integer that they start with, keeping the order of equals, in bounded memory:
/// sorted runs go to a temporary file and are merged. A <see cref="Spill{T}"/> does not serve: it keeps no order
/// between keys, and the width of its rows is fixed by their type.
/// </summary>
internal sealed class RowSorter(string folder, int width, int runRows) : IDisposable
{
    private const int MergeBytes = 1 << 18;

    private readonly PooledList<byte> open = new();
    private readonly List<(long Start, long End)> runs = [];
    private readonly FileStream file = TemporaryFile.Create(folder);

    public void Add(ReadOnlySpan<byte> rows)
    {
        open.Add(rows);
        if (open.Count / width >= runRows)
        {
            CloseRun();
        }
    }

    /// <summary>Each row is good until the next.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> Sorted()
    {
        CloseRun();
        open.Dispose();
        var readers = runs.ConvertAll(run => Read(run.Start, run.End).GetEnumerator());
        var heads = new PriorityQueue<int, (long Key, int Run)>();
        for (int run = 0; run < readers.Count; run++)
        {
            Advance(run);
        }

        while (heads.TryDequeue(out int run, out _))
        {
            yield return readers[run].Current;
            Advance(run);
        }

        void Advance(int run)
        {
            if (readers[run].MoveNext())
            {
                heads.Enqueue(run, (BinaryPrimitives.ReadInt64BigEndian(readers[run].Current.Span), run));
            }
        }
    }

    public void Dispose()
    {
        open.Dispose();
        file.Dispose();
    }

    private void CloseRun()
    {
        using var order = new PooledList<(long Key, int Offset)>(open.Count / width);
        for (int offset = 0; offset < open.Count; offset += width)
        {
            order.Add((BinaryPrimitives.ReadInt64BigEndian(open.Span[offset..]), offset));
        }

        order.Span.Sort();
        runs.Add((file.Position, file.Position + open.Count));
        foreach (var (_, offset) in order.Span)
        {
            file.Write(open.Span.Slice(offset, width));
        }

        open.Clear();
    }

    private IEnumerable<ReadOnlyMemory<byte>> Read(long start, long end)
    {
        byte[] buffer = new byte[Math.Min(end - start, (MergeBytes / width + 1) * width)];
        for (long at = start; at < end; at += buffer.Length)
        {
            int length = (int)Math.Min(buffer.Length, end - at);
            file.Position = at;
            file.ReadExactly(buffer, 0, length);
            for (int offset = 0; offset < length; offset += width)
            {
                yield return buffer.AsMemory(offset, width);
            }
        }
    }
}
