using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Reads the detections of some sources from their stored groups.</summary>
internal static class LightCurves
{
    /// <summary>Some detection of any source is this near its track.</summary>
    private const double TrackArcsec = 60;

    /// <returns>The sources in the result's order, each with its matches and their detections in time order; as
    /// candidates, those that keep a catalogue's identifier.</returns>
    public static Solution Of(ReadOnlySpan<SolvedSource> sources, ITransport transport, Cycle cycle, Job job)
    {
        var (result, curves, wanted) = (new StoredResult(transport, cycle), new Solution(), new Dictionary<long, Source>());
        foreach (var row in sources)
        {
            wanted[row.Source.SourceId] = row.Source;
        }

        // Nearly every source is in a group of its own cell, and then nothing else is read.
        Search(0, arcsec: null);
        for (int level = 0; level <= Stages.Levels; level++)
        {
            Search(level, TrackArcsec + cycle.Settings.Match.RadiusArcsec);
        }

        return wanted.Count == 0
            ? curves
            : throw new EngineException(
                $"Source {wanted.Keys.First()} is in the changes of cycle '{cycle.Name}', and in no group near it.");

        void Search(int level, double? arcsec)
        {
            var keys = level == Stages.Levels ? KeySet.All : KeysNear(wanted.Values, arcsec, level);
            foreach (var portion in result.Portions(level, keys, job.RowBudget / 8 + 1).TakeWhile(_ => wanted.Count > 0))
            {
                job.Cancellation.ThrowIfCancellationRequested();
                using var solution = result.Load(portion);
                for (int row = 0, match = 0; row < solution.Sources.Count; match += solution.Sources[row++].MatchedTransits)
                {
                    if (wanted.Remove(solution.Sources[row].Source.SourceId))
                    {
                        if (solution.MatchedDetections.Count == 0)
                        {
                            result.AddDetections(portion, solution);
                        }

                        curves.Sources.Add(solution.Sources[row]);
                        curves.Candidates.Add(
                            solution.Sources[row].Status == SourceStatus.Persisting ? [solution.Sources[row].Source] : []);
                        curves.Matches.Add(solution.Matches.Span.Slice(match, solution.Sources[row].MatchedTransits));
                        curves.MatchedDetections.Add(
                            solution.MatchedDetections.Span.Slice(match, solution.Sources[row].MatchedTransits));
                    }
                }
            }
        }
    }

    private static KeySet KeysNear(IEnumerable<Source> sources, double? arcsec, int level)
    {
        var cells = new HashSet<long>();
        foreach (var source in sources)
        {
            cells.Add(Healpix.CellOf(source.Ra, source.Dec, Stages.CellOrder));
            if (arcsec is { } radius)
            {
                Boundary.CellsInReach(source, radius, Stages.CellOrder, cells);
            }
        }

        return KeySet.Of(cells.Select(cell => Stages.Coarsen((int)cell, 0, level)).Select(key => new KeyRange(key, key)));
    }
}
