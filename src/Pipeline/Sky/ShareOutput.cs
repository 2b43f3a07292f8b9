using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Writes what a share gives and takes back, and gathers what its control record must say. Thread-safe.</summary>
internal sealed class ShareOutput(ITransport transport)
{
    private readonly List<BatchWriter> writers = [];
    private readonly List<KeyRange> cells = [], lenders = [];
    private readonly List<UnsolvedGroup> unsolved = [];
    private Tally net, given;

    /// <summary>What it has solved, whether or not that replaces something.</summary>
    public Tally Given => given;

    /// <summary>Writes rows for a level to read, and empties the list.</summary>
    /// <param name="makesDue">The rows' keys are cells that the level must then work.</param>
    public void Write<T>(Topic topic, int level, Layout<T> layout, KeyedRows<T> rows, bool takesBack, bool makesDue = true)
        where T : unmanaged
    {
        if (rows.Count > 0)
        {
            var writer = new BatchWriter(transport, level, takesBack);
            var keys = writer.Write(topic, layout, rows);
            rows.Clear();
            lock (writers)
            {
                writers.Add(writer);
                cells.AddRange(makesDue ? keys.Select(range => Stages.AmongAll(level, range)) : []);
            }
        }
    }

    public void Write(Topic topic, int level, KeyedRows<Detection> rows, bool takesBack)
    {
        foreach (ref var row in takesBack ? rows.Rows.Span : [])
        {
            row.Traits |= DetectionTraits.Withdrawn;
        }

        Write(topic, level, RowLayouts.Detections, rows, takesBack);
    }

    public void Write(int level, Solution solution, bool takesBack)
    {
        var (first, last, tally) = (int.MaxValue, -1, default(Tally));
        foreach (ref var group in solution.Groups.Span)
        {
            (first, last) = (Math.Min(first, group.Place), Math.Max(last, group.Place));

            // A fast star's detections are counted in the groups that hold its pieces.
            tally.Sources[(int)SourceStatus.New] += level == Stages.Levels ? 1 - group.Pieces : 0;
        }

        foreach (ref var offset in solution.Offsets.Span)
        {
            (first, last) = (Math.Min(first, offset.Place), Math.Max(last, offset.Place));
        }

        if (last < 0)
        {
            return;
        }

        if (level < Stages.Levels)
        {
            tally.Add(solution);
        }

        var writer = new BatchWriter(transport, level, takesBack);
        writer.Write(first, last, solution);
        lock (writers)
        {
            writers.Add(writer);
            net.Add(tally, takesBack ? -1 : 1);
            given.Add(tally, takesBack || level == Stages.Levels ? 0 : 1);
        }
    }

    public void Note(List<UnsolvedGroup> groups, bool takesBack)
    {
        lock (writers)
        {
            groups.ForEach(group => unsolved.Add(takesBack ? group with { Detections = -group.Detections } : group));
        }
    }

    public void NoteLenders(List<long> borrowed)
    {
        lock (writers)
        {
            borrowed.ForEach(cell => lenders.Add(new((int)cell, (int)cell)));
        }
    }

    /// <summary>Waits until the transport has placed every record.</summary>
    public ShareDone Complete(ShareDone share) => share with
    {
        Records = [.. writers.SelectMany(writer => writer.Finish())],
        Cells = KeySet.Of(cells),
        Lenders = KeySet.Of(lenders),
        Tally = net,
        Unsolved = [.. unsolved],
    };
}
