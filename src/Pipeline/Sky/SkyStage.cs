using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// One level of the sky stage, as a chain of bounded blocks: group, cluster, resolve, write (Torra et al. 2021, Sects. 4 to 6).
/// What a round changes goes through it twice: as it was, to be taken back, and as it is.
/// </summary>
internal sealed class SkyStage : IDisposable
{
    private readonly Pool<CellReader> readers;
    private readonly Pool<LotClusterer> clusterers;
    private readonly Pool<LotResolver> resolvers;
    private readonly ShareOutput output;
    private readonly KeyedStore? ownStore;
    private readonly Job job;
    private readonly int level;
    private readonly double fastReachArcsec;
    private readonly bool isAfresh;
    private long rowsDone, rowsDue;

    public SkyStage(ITransport transport, Cycle cycle, ShareOutput output, Job job)
    {
        var (state, settings) = (cycle.Round!.State, cycle.InForce());
        (this.output, this.job, level, isAfresh) = (output, job, cycle.Round.Stage - Stages.FirstLevel, cycle.Round.IsAfresh);
        var (detections, sources) =
            (state.DetectionsFor(level), level == 0 ? cycle.Opened.Catalogue : state[Topic.Sources, level].Records);
        var links = level is > 0 and < Stages.Levels - 1
            ? new LinkCounts(transport, cycle, job.Store ?? (ownStore = KeyedStore.Temporary(job.ScratchFolder)))
            : null;
        Side before = new(true, level, detections.Before(state.Round), sources, links is null ? null : links.Before);
        Side after = new(false, level, detections.Records, sources, links is null ? null : links.After);
        Inputs = isAfresh ? detections.Records : detections.Of(state.Round);
        readers = new(() => new(transport, cycle, (before, after), output, job));
        clusterers = new(() => new(settings));
        resolvers = new(() => new(settings, cycle.Opened.Generation, level));
        fastReachArcsec = Pieces.ReachArcsec(settings);
    }

    public Batch[] Inputs { get; }

    public void Work(KeySet cells)
    {
        // Where only a few rows are new, the work follows the number of cells rather than of rows.
        var jobs = isAfresh ? Shares.CutIntoJobs(Inputs, cells, job.WideRows) : Shares.CutEvenly(cells, 4 * job.Threads);
        rowsDue = Inputs.Overlapping(cells).RowCount();
        job.Advance(Stages.Names[level + 1], 0, 1, 0);
        if (job.Threads > 1 && (rowsDue > job.LotRows / 16 || cells.Count > 64))
        {
            Flow(jobs);
        }
        else
        {
            foreach (var lot in jobs.SelectMany(Group))
            {
                Write(Resolve(Cluster(lot)));
            }
        }

        job.Advance(Stages.Names[level + 1], 1, 1, rowsDone);
    }

    public void Dispose()
    {
        Disposal.DisposeAll(readers, clusterers, resolvers);
        ownStore?.Dispose();
    }

    private void Flow(List<KeySet> jobs)
    {
        using var chain = new BlockChain(job.Threads);
        var write = chain.Last<Lot>(Write);
        var resolve = chain.Before(write, (Lot lot) => Resolve(lot));
        var cluster = chain.Before(resolve, (Lot lot) => Cluster(lot));
        var group = chain.First(cluster, (KeySet cells) => Group(cells));
        chain.Run(group, jobs);
    }

    private IEnumerable<Lot> Group(KeySet cells)
    {
        var reader = readers.Take();
        foreach (var lot in reader.Group(cells))
        {
            yield return lot;
        }

        readers.Return(reader);
    }

    private Lot Cluster(Lot lot)
    {
        var clusterer = clusterers.Take();
        clusterer.Cluster(lot);
        clusterers.Return(clusterer);
        return lot;
    }

    private Lot Resolve(Lot lot)
    {
        var resolver = resolvers.Take();
        resolver.Resolve(lot);
        resolvers.Return(resolver);
        return lot;
    }

    private void Write(Lot lot)
    {
        using var leftOver = new KeyedRows<Detection>();
        FastStarStage.File(lot.Solution.LeftOver.Span, fastReachArcsec, leftOver);
        output.Write(Topic.Candidates, Stages.Levels, leftOver, lot.TakesBack);
        output.Write(level, lot.Solution, lot.TakesBack);
        output.Note(lot.Unsolved, lot.TakesBack);
        rowsDone += lot.TakesBack ? 0 : lot.Rows;
        lot.Dispose();
        job.Advance(Stages.Names[level + 1], rowsDone, Math.Max(rowsDue, rowsDone + 1), rowsDone);
    }
}
