using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Searches for the partition with the most <see cref="Evidence"/>. It needs no stopping threshold.</summary>
internal sealed class LikelihoodModel(Partition partition, Evidence evidence, Blends blends, XmSettings settings) : IClusterModel
{
    private readonly LikelihoodSettings model = settings.Likelihood;
    private readonly Seeding seeding = new(partition, settings);
    private readonly GreedyMerging merging = new(partition, evidence, settings);
    private readonly Reassignment reassignment = new(partition, evidence, settings);
    private readonly Folding folding = new(partition, evidence, settings);

    public void Run()
    {
        if (TryQuietStar())
        {
            return;
        }

        seeding.Run();
        evidence.Localise();
        merging.Run();
        for (int round = 0; round < model.Rounds && reassignment.Run() > 0; round++)
        {
            merging.Run();
        }

        // Before folding, which would take the blends of a pair for strays of either star, or that star for strays of the blends.
        blends.Dissolve();
        int folds;
        do
        {
            folds = folding.Run(withMagnitudes: true) + folding.Run(withMagnitudes: false);
        }
        while (folds > 0);
    }

    /// <summary>Most groups are one distant star: a detection a scan, each near the fit. Magnitudes would not split it.</summary>
    private bool TryQuietStar()
    {
        if (!partition.TryGatherAll(out int star))
        {
            return false;
        }

        var field = partition.Field;
        var posterior = new Posterior(partition[star].Totals.Sums, evidence.Priors);
        var track = posterior.Solve(MotionPriors.Distant);
        double limit = model.NeighbourSigmas * model.NeighbourSigmas;
        for (int point = 0; point < field.Count; point++)
        {
            if (track.ChiSquared(field[point]) > limit && field[point].Role == Role.Sound)
            {
                partition.Clear();
                return false;
            }
        }

        return true;
    }
}
