namespace Gaia.Xm.Cli.Tests;

/// <summary>The real files run unedited, and give the results that were published with them.</summary>
public sealed class ArchiveFilesTests : IDisposable
{
    private readonly Scratch scratch = new();

    [TheoryNeeding("data")]
    [InlineData("ztf-star-1.csv", 720, 1)]
    [InlineData("ztf-star-2.csv", 1382, 1)]
    [InlineData("ztf-alert.avro", 41, 1)]
    [InlineData("neowise-cone.csv", 2239, null)]
    [InlineData("neowise-targets.parquet", 38_700, null)]
    [InlineData("untimely.tbl", 575, null, "--column", "mjd=mjdmean")]
    public void A_surveys_file_runs(string name, int detections, int? sources, params string[] options)
    {
        var run = Run([Repository.RealData($"surveys/{name}"), .. options]);
        Assert.Equal((detections, sources ?? run.Sources.Count), (run.Matches.Count + run.Rejected.Count, run.Sources.Count));
    }

    [TheoryNeeding("data")]
    [InlineData("dr3.csv")]
    [InlineData("dr3.ecsv")]
    [InlineData("dr3.fits")]
    [InlineData("dr3-binary2.vot")]
    public void An_archives_source_is_matched_under_its_identifier(string name)
    {
        string detections =
            scratch.Write("seen.csv", "time,ra,dec,mag\n2191,253.458401,-55.540499,14.2\n2222,253.458402,-55.540498,14.2\n");
        var run = Run(detections, "--catalogue", Repository.RealData($"archive/{name}"));
        Assert.Equal(["5929246508730155392", "5929246508730155392"], run.Matches.Select(row => row["source_id"]));
    }

    public void Dispose() => scratch.Dispose();

    private SmallRun Run(params string[] arguments)
    {
        Xm.Do(["run", .. arguments, "--out", scratch["out"], "--no-report"]);
        return SmallRun.In(scratch["out"]);
    }
}
