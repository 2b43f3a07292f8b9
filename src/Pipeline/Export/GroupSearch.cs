using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Report;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Finds the group of one source or transit. The ledger knows the range of identifiers in each record, and a new identifier holds
/// its own place; so only a few records, and the solutions of a cell and its ancestors, are read.
/// </summary>
public sealed class GroupSearch(ITransport transport, Cycle cycle)
{
    private readonly StoredResult result = new(transport, cycle);

    private delegate bool GroupTest(SolvedGroup group);

    public Explanation ExplainTransit(long transitId)
    {
        var cells = new List<long>();
        var records = cycle.SolvedSegments.Seals(run => run.LeastId <= transitId && transitId <= run.GreatestId)
            .SelectMany(segment => segment.Records);
        transport.Scan(records.Where(batch => batch.MayHold(transitId, transitId)), RowLayouts.Detections, KeySet.All, found =>
        {
            found.Rows.RemoveFrom(0, (in row) => row.TransitId != transitId);
            cells.AddRange(found.Rows.Span.ToArray().Select(row => (long)Stages.CellOf(row)));
        });
        return Search(
            cells,
            group => group.Matches.ToArray().Any(row => row.TransitId == transitId)
                || group.Rejected.ToArray().Any(row => row.TransitId == transitId),
            group => Explanation.OfTransit(group, transitId, cycle.Settings)) ?? throw NotFound("transit_id", transitId);
    }

    public Explanation ExplainSource(long sourceId)
    {
        // A new identifier starts with the cell of its earliest detection, and a Gaia one nearly always with its source's.
        long hinted = sourceId >> (35 + 2 * (12 - Stages.CellOrder));
        if (hinted >= 0 && hinted < Healpix.CellCount(Stages.CellOrder) && Near([hinted]) is { } found)
        {
            return found;
        }

        foreach (var batch in cycle.Opened.Catalogue.Where(batch => batch.MayHold(sourceId, sourceId)))
        {
            using var sources = new KeyedRows<Source>();
            transport.Load([batch], RowLayouts.Sources, KeySet.All, sources);
            sources.Rows.RemoveFrom(0, (in row) => row.SourceId != sourceId);
            if (sources.Count > 0)
            {
                var cells = new List<long>();
                Boundary.CellsInReach(sources.Rows[0], cycle.Settings.LinkArcsec, Stages.CellOrder, cells);
                return Near(cells) ?? Explanation.OfUnmatched(sources.Rows[0], cycle.Settings);
            }
        }

        throw NotFound("source_id", sourceId);

        Explanation? Near(List<long> cells) => Search(
            cells,
            group => group.Sources.ToArray().Any(row => row.Source.SourceId == sourceId)
                || group.Candidates.ToArray().Any(row => row.SourceId == sourceId),
            group => Explanation.OfSource(group, sourceId, cycle.Settings));
    }

    private InputException NotFound(string column, long id) => new(
        $"Cycle '{cycle.Name}' has no {column} {id}."
            + (cycle.IsBehind ? " Some segments are not solved yet: run `gaia-xm work --until-idle`." : ""));

    private Explanation? Search(List<long> cells, GroupTest holds, Func<SolvedGroup, Explanation> explain)
    {
        for (int level = 0; level <= Stages.Levels; level++)
        {
            // A fast star is stored where it starts, which may be any cell; but they are few.
            var keys = level == Stages.Levels ? KeySet.All : Stages.Coarsen(KeySet.Of(cells.Select(cell => (int)cell)), level);
            foreach (var portion in result.Portions(level, keys, rowsEach: 1))
            {
                using var solution = result.Load(portion);
                foreach (var group in solution)
                {
                    if (holds(group))
                    {
                        result.AddDetections(portion, solution);
                        return explain(group);
                    }
                }
            }
        }

        return null;
    }
}
