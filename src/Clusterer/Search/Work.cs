using System.Globalization;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Refuses a group that would hang the search. It counts steps, not time, so every worker gives the same answer.
/// </summary>
internal sealed class Work(ClusteringSettings settings)
{
    /// <summary>The rough costs, in steps, of solving a cluster's equations and of looking at one neighbour.</summary>
    public const int Fit = 100, Look = 10;

    /// <summary>The side of a spot, in mean errors.</summary>
    private const double SpotSigmas = 5;

    private readonly Dictionary<(long, long), int> spots = [];
    private (int Count, double Ra, double Dec) group;
    private long left;

    public void Begin(in DetectionGroup detections)
    {
        group = (detections.Count, detections.Detections[0].Ra, detections.Detections[0].Dec);
        left = (long)settings.MaxSteps;
    }

    public void Spend(long steps)
    {
        if ((left -= steps) < 0)
        {
            RefuseAsTangled();
        }
    }

    /// <summary>Refuses at once what could only run out of steps: a pile of simultaneous detections.</summary>
    public void CheckCrowding(Field field)
    {
        double side = SpotSigmas * field.MeanError;
        for (int scan = 0; scan < field.ScanCount && field.SoundCount > settings.MaxCrowding; scan++)
        {
            var (start, end) = field.PointsOf(scan);
            spots.Clear();
            for (int point = start; point < end && end - start > settings.MaxCrowding; point++)
            {
                var spot = ((long)Math.Floor(field[point].X / side), (long)Math.Floor(field[point].Y / side));
                spots[spot] = spots.GetValueOrDefault(spot) + (field[point].Role == Role.Sound ? 1 : 0);
                if (spots[spot] > settings.MaxCrowding)
                {
                    throw Refusal(
                        Limit.Crowding,
                        $"has more than clustering.max_crowding = {settings.MaxCrowding} detections of one scan on one spot");
                }
            }
        }
    }

    public EngineException Refusal(Limit limit, FormattableString fault) => new(string.Create(
        CultureInfo.InvariantCulture,
        $"The group of {group.Count} detections at ra {group.Ra:F5}, dec {group.Dec:F5} {FormattableString.Invariant(fault)}. "
        + $"Check the positions, errors and times of these detections, or raise the limit with --set."))
    { Limit = limit };

    private void RefuseAsTangled() =>
        throw Refusal(
            Limit.ClusteringSteps, $"is too tangled to cluster within clustering.max_steps = {settings.MaxSteps:0.##e0}");
}
