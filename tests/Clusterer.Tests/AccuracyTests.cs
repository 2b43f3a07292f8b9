using Gaia.Xm.Classifier;
using Gaia.Xm.Simulator;

namespace Gaia.Xm.Clusterer.Tests;

/// <summary>The figures of docs/clustering.md, with floors that leave room for another seed.</summary>
public sealed class AccuracyTests(Xunit.Abstractions.ITestOutputHelper output)
{
    [Theory]
    [InlineData("ordinary", 0.998, 0.995)]
    [InlineData("long-tailed", 0.98, 0.98)]
    [InlineData("crowded", 0.985, 0.96)]
    [InlineData("movers", 0.98, 0.96)]
    [InlineData("pairs", 0.96, 0.92)]
    [InlineData("variables", 0.998, 0.97)]
    public void Stars_come_out_whole_with_no_catalogue(string name, double likelihoodFloor, double edr3Floor)
    {
        var sky = Simulation.Run(new() { Sky = name, Detections = 150_000 });
        double likelihood = WholeShare(sky, Profiles.Gaia);
        double edr3 = WholeShare(sky, Profiles.Gaia with { Model = ClusterModel.Edr3 });

        output.WriteLine($"{name}: {sky.Stars.Count} stars, likelihood {likelihood:F4}, edr3 {edr3:F4}");
        Assert.InRange(likelihood, likelihoodFloor, 1);
        Assert.InRange(edr3, edr3Floor, 1);
    }

    [Fact]
    public void Pairing_doubles_costs_close_pairs_nothing()
    {
        var sky = Simulation.Run(new() { Sky = "pairs", Detections = 150_000 });
        var single = new SimulatedSky();
        foreach (var (detection, truth) in sky.Detections.Zip(sky.Truths).Where(row => row.Second.Kind != DetectionKind.Double))
        {
            single.Detections.Add(detection);
            single.Truths.Add(truth);
        }

        double with = WholeShare(sky, Profiles.Gaia);
        double without = WholeShare(single, Profiles.Gaia with { Doubles = new() { Enabled = false } });

        output.WriteLine($"pairs: {with:F4} with doubles, {without:F4} with none made or paired");
        Assert.InRange(with, without - 0.005, 1);
    }

    [Fact]
    public void Doubles_are_flagged_and_little_else()
    {
        var sky = Simulation.Run(new() { Sky = "ordinary", Detections = 400_000 });
        var members = Clustered.GroupByGroup(sky.Detections, Profiles.Gaia).Members;
        var flags = sky.Detections.Zip(sky.Truths)
            .ToLookup(row => row.Second.Kind, row => members[row.First.TransitId].LowPriority ? 1 : 0);

        output.WriteLine($"doubles: {flags[DetectionKind.Double].Sum()} of {flags[DetectionKind.Double].Count()}, "
            + $"and {flags[DetectionKind.Real].Sum()} others");
        Assert.InRange(flags[DetectionKind.Double].Average(), 0.98, 1);
        Assert.InRange(flags[DetectionKind.Real].Average(), 0, 2e-4);
    }

    [Theory]
    [InlineData("spurious", 0.99, 0.005)]
    [InlineData("crowded", 0.98, 0.02)]
    public void Real_suspects_are_rescued_and_spurious_ones_rarely(string name, double realFloor, double spuriousCeiling)
    {
        var sky = Simulation.Run(new() { Sky = name, Detections = 150_000, Spurious = true });
        var detections = sky.Detections.ToArray();
        Array.Sort(detections, Detection.CompareByTime);
        new SpuriousClassifier(Profiles.Gaia, SpikeRegions.BuiltIn, [], []).Classify(detections);
        var members = Clustered.GroupByGroup(detections, Profiles.Gaia).Members;
        var isSpurious = sky.Detections.Zip(sky.Truths).ToDictionary(row => row.First.TransitId, row => row.Second.IsSpurious);
        var rescued = detections.Where(d => d.IsSuspect)
            .ToLookup(d => isSpurious[d.TransitId], d => members[d.TransitId].Cluster >= 0 ? 1 : 0);

        output.WriteLine(
            $"{name}: {rescued[false].Sum()} of {rescued[false].Count()} real, "
            + $"{rescued[true].Sum()} of {rescued[true].Count()} spurious");
        Assert.InRange(rescued[false].Average(), realFloor, 1);
        Assert.InRange(rescued[true].Average(), 0, spuriousCeiling);
    }

    private static double WholeShare(SimulatedSky sky, XmSettings settings)
    {
        var members = Clustered.GroupByGroup(sky.Detections, settings).Members;
        return WholeStars.ShareOf(
            sky.Truths, sky.Detections.Select(d => members[d.TransitId].Cluster is var c and >= 0 ? c : WholeStars.Rejected));
    }
}
