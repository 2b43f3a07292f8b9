using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Reads the outcome of a cycle's open round from the patches that it has replaced.</summary>
internal static class PatchOutcome
{
    public static RoundOutcome Of(ITransport transport, Cycle cycle)
    {
        var (before, after, levels) = (cycle.Solved.Patches, cycle.Round!.State.Patches, Enumerable.Range(0, Stages.Levels));
        var stars = Stars(before[Stages.Levels]);
        return new(
            Load(levels.SelectMany(level => before[level].Except<Patch>(after[level], ReferenceEqualityComparer.Instance))),
            Load(levels.SelectMany(level => after[level].Except<Patch>(before[level], ReferenceEqualityComparer.Instance))),
            stars,
            before[Stages.Levels] == after[Stages.Levels] ? stars : Stars(after[Stages.Levels]),
            cells => Load(levels.SelectMany(level =>
            {
                var keys = cells.Map(range => new(Stages.Coarsen(range.First, 0, level), Stages.Coarsen(range.Last, 0, level)));
                return after[level].Where(patch => keys.Overlaps(patch.First, patch.Last));
            })));

        Solution Stars(Patch[] patches)
        {
            var solution = transport.LoadSolution(patches.SelectMany(patch => patch.Records));
            new FastStars(transport, patches).Amend(solution, Stages.Levels);
            return solution;
        }

        IEnumerable<Solution> Load(IEnumerable<Patch> patches)
        {
            var chunks = new List<Batch>();
            foreach (var record in patches.SelectMany(patch => patch.Records).Where(record => record.Address.Topic == Topic.Solutions))
            {
                chunks.Add(record);
                if (record.Rows > 0)
                {
                    yield return transport.LoadSolution(chunks);
                    chunks.Clear();
                }
            }
        }
    }
}
