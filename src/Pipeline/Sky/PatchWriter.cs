using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Collects what the cells of one job give, in the order of the cells, and stores it as patches.</summary>
/// <param name="fastReachArcsec">What is left over is filed under each cell this near.</param>
internal sealed class PatchWriter(ITransport transport, int level, KeySet due, double fastReachArcsec) : IDisposable
{
    /// <summary>Thin cells share a patch until it has this many detections. A day that touches one of them redoes them all.</summary>
    private const int SharedRows = 2048;

    /// <summary>A solution is written once it has this many detections, which is about what one message holds.</summary>
    private const int SolutionRows = 24_000;

    private readonly List<(Patch Patch, BatchWriter Writer)> closed = [];
    private readonly KeyedRows<Detection> deferred = new(), leftOver = new();
    private readonly KeyedRows<Source> deferredSources = new();
    private readonly KeyedRows<LinkCount> counts = new();
    private readonly List<KeyRange> touches = [], borrowed = [];
    private BatchWriter? writer;
    private Tally tally;
    private int first, last;

    /// <summary>Where the present cell's groups go.</summary>
    public Solution Solution { get; } = new();

    private int Held => Solution.Matches.Count + Solution.Rejected.Count;

    /// <summary>Moves on to a cell. A patch never reaches over cells that are not due, since other patches hold those.</summary>
    public void Enter(int cell)
    {
        if (writer is not null && cell != last
            && (tally.Matched + tally.RejectedTotal + Held + deferred.Count >= SharedRows || !due.Covers(last, cell)))
        {
            Close();
        }

        (first, last) = (writer is null ? cell : first, cell);
        writer ??= new(transport);
    }

    public void Defer(ReadOnlySpan<Detection> detections, ReadOnlySpan<Source> sources)
    {
        if (!detections.IsEmpty)
        {
            int parent = Stages.Coarsen(last, level, level + 1);
            deferred.Add(parent, detections);
            deferredSources.Add(parent, sources);
            touches.Add(new(last, last));
        }
    }

    /// <param name="reach">The cells whose groups depend on the count.</param>
    public void Count(LinkCount count, List<long> reach)
    {
        counts.Add(last, count);
        foreach (long cell in reach)
        {
            touches.Add(new((int)cell, (int)cell));
        }
    }

    public void Borrow(List<long> cells) => borrowed.AddRange(cells.Select(cell => new KeyRange((int)cell, (int)cell)));

    public void FlushIfFull()
    {
        if (Held >= SolutionRows)
        {
            Flush();
        }
    }

    public List<Patch> Finish()
    {
        Close();
        return closed.ConvertAll(done => done.Patch with { Records = done.Writer.Finish() });
    }

    public void Dispose()
    {
        Solution.Dispose();
        deferred.Dispose();
        leftOver.Dispose();
        deferredSources.Dispose();
        counts.Dispose();
    }

    private void Flush()
    {
        if (Held + Solution.Offsets.Count > 0)
        {
            FastStarStage.File(Solution.LeftOver.Span, fastReachArcsec, leftOver);
            tally.Add(Solution);
            writer!.Write(first, last, Solution);
            Solution.Dispose();
        }
    }

    private void Close()
    {
        if (writer is null)
        {
            return;
        }

        Flush();
        writer.Write(Topic.Deferred, RowLayouts.Detections, deferred);
        writer.Write(Topic.Sources, RowLayouts.Sources, deferredSources);
        writer.Write(Topic.LinkCounts, RowLayouts.LinkCounts, counts);
        writer.Write(Topic.Candidates, RowLayouts.Detections, leftOver);
        var patch = new Patch(first, last, [], level == 0 ? KeySet.Of(touches).Ranges : [], tally);
        closed.Add((patch with { Borrowed = KeySet.Of(borrowed).Ranges }, writer));
        (writer, tally) = (null, default);
        deferred.Clear();
        deferredSources.Clear();
        counts.Clear();
        touches.Clear();
        borrowed.Clear();
        leftOver.Clear();
    }
}
