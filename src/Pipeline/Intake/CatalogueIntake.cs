using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>Files each source of a catalogue under every cell in which a detection could link to it, or be its spike.</summary>
internal sealed class CatalogueIntake(ITransport transport, Job job)
{
    public static int HomeOf(in Source source) => (int)Healpix.CellOf(source.Ra, source.Dec, Stages.CellOrder);

    /// <summary>The sources of a stored catalogue, less the copies in other cells.</summary>
    public static IEnumerable<PooledList<Source>> Reread(ITransport transport, Batch[] catalogue) => catalogue.Select(batch =>
    {
        var sources = new PooledList<Source>();
        transport.Scan([batch], RowLayouts.Sources, KeySet.All, rows =>
        {
            for (int i = 0; i < rows.Count; i++)
            {
                if (HomeOf(rows.Rows[i]) == rows.Keys[i])
                {
                    sources.Add(rows.Rows[i]);
                }
            }
        });
        return sources;
    });

    /// <returns>The cycle, with its catalogue and generation filled in.</returns>
    public CycleOpened Store(
        IEnumerable<PooledList<Source>> sources, CycleOpened cycle, long aboutSources = 0, CarriedIntake? names = null)
    {
        // A small catalogue is cut into several runs, for the threads to share; a large one into few, for the cells to read.
        int rowsPerRun = (int)Math.Clamp(aboutSources / 16, job.RowBudget / 16, job.RowBudget / 2);
        var (records, generation) = (new List<Batch>(), 0);
        using var spill = new Spill<(long Id, long Content)>(job.ScratchFolder);
        foreach (var run in sources.InRuns(rowsPerRun).MapInOrder(job.Threads, run => Store(run, cycle)))
        {
            records.AddRange(run.Records);
            generation = Math.Max(generation, run.Generation);
            foreach (var identity in run.Identities.Span)
            {
                spill.Add(identity.Id, identity);
            }

            run.Identities.Dispose();
        }

        if (generation >= SourceIds.MaxGeneration)
        {
            throw new InputException(
                $"{cycle.CatalogueName} is of generation {generation}, "
                + $"and identifiers have room for {SourceIds.MaxGeneration} cycles in a chain.");
        }

        cycle = cycle with { Carried = names?.Stored ?? cycle.Carried };
        if (names is not null && CarriedAudit.Check(transport, cycle.Carried, [], job).Clash is { } clash)
        {
            throw Clash(cycle, clash);
        }

        long distinct = Enumerable.Range(0, Spill<long>.Buckets).Chunk(64)
            .MapInOrder(job.Threads, buckets => CountDistinct(spill, buckets, cycle)).Sum();
        return cycle with { Catalogue = [.. records], CatalogueSources = distinct, Generation = generation + 1 };
    }

    private InputException Clash(CycleOpened cycle, long id) => new(
        $"{cycle.CatalogueName}: two different rows have source_id {CarriedAudit.Spell(transport, cycle.Carried, id)}. "
        + "Keep one of them.");

    private long CountDistinct(Spill<(long Id, long Content)> spill, int[] buckets, CycleOpened cycle)
    {
        using var rows = new PooledList<(long Id, long Content)>();
        using var index = new KeyIndex();
        long distinct = 0;
        foreach (int bucket in buckets)
        {
            spill.Read(bucket, rows);
            index.Reset(rows.Count);
            for (int i = 0; i < rows.Count; i++)
            {
                ref int first = ref index.Entry(rows[i].Id);
                if (first == KeyIndex.Absent)
                {
                    (first, distinct) = (i, distinct + 1);
                }
                else if (rows[first].Content != rows[i].Content)
                {
                    throw Clash(cycle, rows[i].Id);
                }
            }
        }

        return distinct;
    }

    private static long ContentOf(in Source s)
    {
        ulong hash = (ulong)s.Generation << 8 | (byte)s.Solution;
        foreach (double value in (ReadOnlySpan<double>)
            [s.RefEpoch, s.Ra, s.Dec, s.PmRa, s.PmDec, s.Parallax, s.Mag, s.RaError, s.DecError,
                s.PmRaError, s.PmDecError, s.ParallaxError])
        {
            hash = Hashing.Mix(hash + BitConverter.DoubleToUInt64Bits(value));
        }

        return (long)hash;
    }

    private (Batch[] Records, PooledList<(long Id, long Content)> Identities, int Generation) Store(
        PooledList<Source> run, CycleOpened cycle)
    {
        var spikes = CycleRequest.SpikesOf(cycle, CycleSettings.Given(cycle, cycle.Profile.Length > 0 ? cycle.Profile : "gaia"));
        using var rows = new KeyedRows<Source>(run);
        var (identities, cells, generation) = (new PooledList<(long, long)>(run.Count), new List<long>(), 0);
        for (int i = 0, count = rows.Keys.Resize(run.Count).Length; i < count; i++)
        {
            var source = run[i];
            cells.Clear();
            Boundary.CellsInReach(source, Math.Max(cycle.FiledArcsec, spikes?.ReachArcsec(source) ?? 0), Stages.CellOrder, cells);
            rows.Keys[i] = (int)cells[0];
            for (int copy = 1; copy < cells.Count; copy++)
            {
                rows.Add((int)cells[copy], source);
            }

            identities.Add((source.SourceId, ContentOf(source)));
            generation = Math.Max(generation, SourceIds.GenerationOf(source));
        }

        var writer = new BatchWriter(transport);
        writer.Write(Topic.Sources, RowLayouts.Sources, rows);
        return (writer.Finish(), identities, generation);
    }
}
