using System.Text.Json;

namespace Gaia.Xm.Clusterer.Tests;

public sealed class Edr3Tests
{
    [TheoryNeeding("python:scipy")]
    [InlineData(1)]
    [InlineData(2)]
    public void Static_Ward_merging_builds_scipys_tree(int seed)
    {
        const int Count = 150;
        const string Script = """
            import json, sys
            from scipy.cluster.hierarchy import linkage
            points = json.loads(sys.argv[1])
            nodes = [(1, 0)] * len(points)
            for a, b, height, size in linkage(points, "ward"):
                nodes.append((size, nodes[int(a)][1] + nodes[int(b)][1] + height**2 / 2))
            print(json.dumps(sorted(nodes[len(points):])))
            """;
        var settings = Profiles.Gaia with
        {
            Edr3 = new() { StaticDetections = Count, PositionErrorArcsec = 1000 },
            Clustering = new() { Candidates = Count },
        };
        var sky = new TinySky(seed: seed) { Noise = 20 };
        sky.Observe(sky.At(0, 0, double.NaN), Count);
        var partition = sky.Unclustered(settings);
        var (ward, nearest) = (new WardModel(partition, settings.Edr3), new NearestClusters(partition, settings.Clustering));
        int[] clusters = [.. Enumerable.Range(0, Count).Select(ward.Open)];
        nearest.Build();

        new NeighbourChain(partition, ward, nearest).Run(0);

        string points =
            JsonSerializer.Serialize(clusters.Select(point => new[] { partition.Field[point].X, partition.Field[point].Y }));
        var expected = JsonSerializer.Deserialize<double[][]>(Shell.Python(Script, points));
        var nodes = clusters.Where(cluster => partition[cluster].Count == 0).Select(ward.SumsOf)
            .Select(sums => (sums.Count, Residuals: sums.Residuals(double.PositiveInfinity))).Order().ToList();
        Assert.Equal(expected.Select(node => (int)node[0]), nodes.Select(node => node.Count));
        Assert.All(expected.Zip(nodes), pair => Assert.Equal(pair.First[1], pair.Second.Residuals, 1e-8));
    }

    [Theory]
    [InlineData(1.16, 1)]
    [InlineData(1.17, 2)]
    public void Two_detections_merge_while_their_variance_is_under_the_limit(double arcsecApart, int sources)
    {
        // The variance is d² / 4 and the limit is 0.3² + 0.5², so they part at 1.166″.
        var sky = new TinySky { Noise = 0 };
        sky.Observe(sky.At(0, 0), [0]);
        sky.Observe(sky.At(0, arcsecApart), [2]);

        Assert.Equal(sources, sky.Cluster(ClusterModel.Edr3).Fits.Count);
    }

    [Theory]
    [InlineData(0.11, 1)]
    [InlineData(0.13, 2)]
    public void Two_states_are_one_variable_star_within_120_mas(double arcsecApart, int sources)
    {
        var sky = new TinySky { Noise = 0 };
        sky.Observe(sky.At(0, 0, 15), 10);
        sky.Observe(sky.At(arcsecApart, 0, 20), Enumerable.Range(10, 10));

        Assert.Equal(sources, sky.Cluster(ClusterModel.Edr3).Fits.Count);
    }

    [Theory]
    [InlineData(0.15, true)]
    [InlineData(0.3, false)]
    public void A_tentative_detection_is_assembled_unless_it_would_double_the_amplitude(double arcsecOff, bool assembled)
    {
        // The confirmed cluster's amplitude is 0.1″. The tentative one's other detection shares a scan with it.
        var sky = new TinySky { Noise = 0 };
        sky.Observe(sky.At(0, 0.1), [0, 2, 4, 8, 10, 12]);
        sky.Observe(sky.At(0, -0.1), [1, 3, 5, 9, 11, 13]);
        sky.Observe(sky.At(arcsecOff, 0), [6]);
        sky.Observe(sky.At(1.2, 0), [8]);
        sky.Observe(sky.At(20, 0), [0, 1, 2, 3, 4, 5, 6, 9, 10, 11]);
        var settings = Profiles.Gaia;
        var group = sky.Detections.Order(Comparer<Detection>.Create(Detection.CompareByTime)).ToList();
        var partition = sky.Unclustered(settings);
        var ward = new WardModel(partition, settings.Edr3);
        int PointOf(int transitId) => group.FindIndex(detection => detection.TransitId == transitId);
        int ClusterOf(int first, int count) => Enumerable.Range(first, count).Select(PointOf).Select(ward.Open).Aggregate(Merge);
        int Merge(int a, int b)
        {
            ward.Unite(a, b);
            return partition.Merge(a, b).Kept;
        }

        var (confirmed, _, _) = (ClusterOf(1, 12), ClusterOf(13, 2), ClusterOf(15, 10));

        new Reassembly(partition, ward, new(partition, settings.Clustering), settings.Edr3).Run();

        Assert.Equal(assembled, partition.ClusterOf(PointOf(13)) == confirmed);
        Assert.NotEqual(confirmed, partition.ClusterOf(PointOf(14)));
    }
}
