using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Reads the outcome of a cycle's open round from the layers that it has added; or, if it started afresh, from both results.
/// </summary>
internal static class StoredOutcome
{
    public static RoundOutcome Of(ITransport transport, Cycle cycle, Job job)
    {
        var (round, levels) = (cycle.Round!, Enumerable.Range(0, Stages.Levels));
        StoredResult before = new(transport, cycle.Solved), after = new(transport, round.State);
        var stars = before.FastStars.Stars;
        return new(
            levels.SelectMany(
                level => round.IsAfresh ? before.Groups(level, KeySet.All, job.WideRows) : OfRound(level, takenBack: true)),
            levels.SelectMany(level => OfRound(level, takenBack: false)),
            stars,
            cycle.Solved[Topic.Solutions, Stages.Levels] == round.State[Topic.Solutions, Stages.Levels]
                ? stars
                : after.FastStars.Stars,
            cells => levels.SelectMany(level => after.Groups(level, Stages.Coarsen(cells, level), job.WideRows)));

        IEnumerable<Solution> OfRound(int level, bool takenBack)
        {
            Batch[] records =
            [
                .. round.State[Topic.Solutions, level].Of(round.State.Round).Where(batch => batch.TakesBack == takenBack)
                    .Select(batch => batch with { TakesBack = false }),
            ];
            return records.CutIntoJobs(KeySet.All, job.WideRows)
                .Select(places => StoredGroups.Current(transport, records, places));
        }
    }
}
