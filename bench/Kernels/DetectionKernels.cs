using BenchmarkDotNet.Attributes;
using Gaia.Xm.Classifier;
using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Simulator;

namespace Gaia.Xm.Kernels;

/// <summary>The work that every detection goes through, on one thread. Times and allocations are for each detection.</summary>
public class DetectionKernels : IDisposable
{
    private const int Rows = 50_000;

    private readonly GroupFinder finder = new(Profiles.Gaia);
    private readonly Grouping grouping = new();
    private readonly LotClusterer clusterer = new(Profiles.Gaia);
    private readonly LotResolver resolver = new(Profiles.Gaia, generation: 1, level: 0);
    private readonly SpuriousClassifier classifier = new(Profiles.Gaia, SpikeRegions.BuiltIn, [], []);
    private readonly Vector3D[] directions = new Vector3D[Rows];
    private Detection[] detections = [], classified = [];
    private Source[] sources = [];

    [Params("ordinary", "crowded")]
    public string Sky { get; set; } = "ordinary";

    [GlobalSetup]
    public void Simulate()
    {
        var sky = Simulation.Run(new SimulationRequest { Sky = Sky, Detections = Rows });
        detections = [.. sky.Detections.Take(Rows)];
        Array.Sort(detections, Detection.CompareByTime);
        classified = [.. detections];
        sources = [.. sky.Catalogue.OrderBy(source => source.SourceId)];
        MatchAndGroup();
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public void UnitVectors() => Directions.Of(detections, directions);

    [Benchmark(OperationsPerInvoke = Rows)]
    public long HealpixCell()
    {
        long sum = 0;
        foreach (ref var detection in detections.AsSpan())
        {
            sum += Stages.CellOf(detection);
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public void Classify()
    {
        detections.CopyTo(classified, 0);
        classifier.Classify(classified);
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public void MatchAndGroup() => finder.FindWithin(detections, sources, Boundary.WholeSky, grouping);

    [Benchmark(OperationsPerInvoke = Rows)]
    public void ClusterAndResolve()
    {
        using var lot = new Lot(takesBack: false);
        for (int group = 0; group < grouping.Count; group++)
        {
            lot.Add(place: 0, grouping[group], grouping.CandidatesOf(group), grouping.LinksOf(group));
        }

        clusterer.Cluster(lot);
        resolver.Resolve(lot);
    }

    public void Dispose()
    {
        Disposal.DisposeAll(finder, grouping, clusterer, resolver);

        GC.SuppressFinalize(this);
    }
}
