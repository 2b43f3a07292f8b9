using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>Torra et al. (2021), Sect. 7.2: each match's distance, and how many other sources could claim it.</summary>
internal sealed class MatchMeasurer(XmSettings settings, StepBudget budget)
{
    private const double CentiMasPerArcsec = 1e5;

    private readonly double ambiguityArcsec = settings.Resolver.AmbiguityRadiusArcsec;
    private readonly Observer observer = settings.Survey.Observer;
    private readonly TrackSweep tracks = new(budget);

    public void Measure(in DetectionGroup group, Clustering clustering, ClusterMembers members, Resolution resolution)
    {
        tracks.Clear();
        foreach (ref readonly var solved in CollectionsMarshal.AsSpan(resolution.Sources))
        {
            tracks.Add(solved.Source);
        }

        CollectionsMarshal.SetCount(resolution.Matches, group.Count);
        var matches = CollectionsMarshal.AsSpan(resolution.Matches);
        var memberships = CollectionsMarshal.AsSpan(clustering.Members);
        var doubts = CollectionsMarshal.AsSpan(clustering.Doubts);
        for (int row = 0; row < matches.Length; row++)
        {
            var member = memberships[row];
            double arcsec = member.Cluster < 0 ? 0 : ArcsecTo(member.Cluster, group, row);
            matches[row] = new()
            {
                TransitId = group.Detections[row].TransitId,
                DistanceCentiMas = (int)(arcsec * CentiMasPerArcsec + 0.5),
                LowPriority = member.LowPriority,
                Blended = row < doubts.Length && doubts[row].Blended,
                ProbabilityPerMille = (short)(row < doubts.Length ? 1000 * doubts[row].Probability + 0.5f : 1000),
            };
        }

        if (resolution.Sources.Count > 1)
        {
            tracks.Arrange(group);
            for (int cluster = 0; cluster < resolution.Sources.Count; cluster++)
            {
                CountRivals(group, cluster, members[cluster], matches);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ArcsecTo(int source, in DetectionGroup group, int row) =>
        tracks[source].At(group.Detections[row].Time, observer).ArcsecTo(group.Directions[row]);

    private void CountRivals(in DetectionGroup group, int cluster, ReadOnlySpan<int> rows, Span<Match> matches)
    {
        var centre = group.Directions[rows[rows.Length / 2]];
        int countable = rows.Length;
        foreach (int rival in tracks.Near(new(centre, Disc.Farthest(centre, group.Directions, rows) + ambiguityArcsec)))
        {
            if (rival == cluster)
            {
                continue;
            }

            budget.Spend(rows.Length);
            foreach (int row in rows)
            {
                ref byte rivals = ref matches[row].Ambiguous;
                if (rivals < byte.MaxValue && ArcsecTo(rival, group, row) < ambiguityArcsec)
                {
                    rivals++;
                    countable -= rivals == byte.MaxValue ? 1 : 0;
                }
            }

            if (countable == 0)
            {
                return;
            }
        }
    }
}
