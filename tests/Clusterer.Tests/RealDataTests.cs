using System.Globalization;
using Gaia.Xm.Ingest;

namespace Gaia.Xm.Clusterer.Tests;

/// <summary>The expected motions are plain least-squares fits, and the expected labels are the surveys' own.</summary>
public sealed class RealDataTests
{
    [TheoryNeeding("data")]
    [InlineData(ClusterModel.Likelihood)]
    [InlineData(ClusterModel.Edr3)]
    public void Real_Gaia_transits_are_three_stars_with_twenty_doubles(ClusterModel model)
    {
        var (_, result) = Run("gaia/dr4-transits.csv", model);

        Assert.Equal(20, result.Members.Values.Count(member => member.LowPriority));
        double[] expected = [-582.0, -0.7, 25.8, -75.5, 17.9, 13.6, -30.6, -149.0, 2.0];
        double[] found = [.. result.Fits.OrderBy(fit => fit.PmRa).SelectMany(fit => new[] { fit.PmRa, fit.PmDec, fit.Parallax })];
        Assert.Equal(expected, found, (a, b) => Math.Abs(a - b) < 1);
    }

    [TheoryNeeding("data")]
    [InlineData("surveys/ztf-star-1.csv", ClusterModel.Likelihood, -99, -246)]
    [InlineData("surveys/ztf-star-2.csv", ClusterModel.Likelihood, 61, -122)]
    [InlineData("surveys/ztf-star-1.csv", ClusterModel.Edr3, -99, -246)]
    [InlineData("surveys/ztf-star-2.csv", ClusterModel.Edr3, 61, -122)]
    public void A_ZTF_white_dwarf_is_one_moving_source(string file, ClusterModel model, double pmRa, double pmDec)
    {
        var source = Assert.Single(Run(file, model).Result.Fits);

        Assert.Equal(pmRa, source.PmRa, 2.0);
        Assert.Equal(pmDec, source.PmDec, 2.0);
    }

    [TheoryNeeding("data")]
    [InlineData(ClusterModel.Likelihood)]
    [InlineData(ClusterModel.Edr3)]
    public void NEOWISE_detections_of_one_AllWISE_source_lie_in_one_source(ClusterModel model)
    {
        const string Cone = "surveys/neowise-cone.csv";
        var (detections, result) = Run(Cone, model);
        var rows = File.ReadLines(Repository.RealData(Cone)).Select(line => line.Split(',')).ToList();
        int snr = rows[0].IndexOf("w1snr"), label = rows[0].IndexOf("allwise_cntr");

        var counts = rows.Skip(1).Zip(detections)
            .Where(row => row.First[label] != "null"
                && double.TryParse(row.First[snr], CultureInfo.InvariantCulture, out double ratio) && ratio > 5)
            .GroupBy(row => row.First[label], row => result.Members[row.Second.TransitId].Cluster)
            .Where(star => star.Count() >= 10)
            .Select(star => (All: star.Count(), Main: star.CountBy(cluster => cluster).MaxBy(count => count.Value))).ToList();

        Assert.Equal(6, counts.DistinctBy(star => star.Main.Key).Count());
        Assert.InRange((double)counts.Sum(star => star.Main.Value) / counts.Sum(star => star.All), 0.995, 1);
    }

    [FactNeeding("data")]
    public void A_ZTF_alerts_history_is_one_source() =>
        Assert.Equal([41], Run("surveys/ztf-alert.avro", ClusterModel.Likelihood).Result.Sizes);

    private static (List<Detection> Detections, Clustered Result) Run(string file, ClusterModel model)
    {
        var columns = new Dictionary<string, string>();
        var files = new DetectionFiles([Repository.RealData(file)]);
        var detections = new List<Detection>();
        foreach (var batch in files.Read(new("", columns), 1, Assert.Fail, _ => { }))
        {
            detections.AddRange(batch.Span);
            batch.Dispose();
        }

        return (detections, Clustered.GroupByGroup(
            detections.DistinctBy(d => d.TransitId), Profiles.Named(files.Profiles[0]) with { Model = model }));
    }
}
