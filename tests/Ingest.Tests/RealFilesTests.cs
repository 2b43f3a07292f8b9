namespace Gaia.Xm.Ingest.Tests;

public sealed class RealFilesTests : ReadingTest
{
    [TheoryNeeding("data")]
    [InlineData("gaia/dr4-transits.csv", "gaia", 262)]
    [InlineData("surveys/ztf-star-1.csv", "ztf", 720)]
    [InlineData("surveys/ztf-star-2.csv", "ztf", 1382)]
    [InlineData("surveys/ztf-alert.avro", "ztf", 41)]
    [InlineData("surveys/neowise-cone.csv", "neowise", 2239)]
    [InlineData("surveys/neowise-targets.parquet", "neowise", 38_700)]
    [InlineData("surveys/untimely.tbl", "generic", 575, "mjd=mjdmean")]
    public void A_surveys_file_is_read_as_it_is(string name, string profile, int detections, params string[] columns)
    {
        string path = Repository.RealData(name);
        Assert.Equal(profile, ProfileOf(path, columns));
        Assert.Equal(detections, Detections(path, columns).Distinct().Count());
        Assert.Empty(Warnings);
    }

    [TheoryNeeding("data")]
    [InlineData("dr3.ecsv")]
    [InlineData("dr3.fits")]
    [InlineData("dr3-binary2.vot")]
    public void One_query_gives_one_source_in_any_format(string name)
    {
        var source = Assert.Single(Sources(Repository.RealData($"archive/{name}")));
        Assert.Equal((5929246508730155392, Sources(Repository.RealData("archive/dr3.csv"))[0]), (source.SourceId, source));
    }

    [TheoryNeeding("data")]
    [InlineData("dr3-tabledata.vot", 5)]
    [InlineData("dr2-bulk.csv", 6)]
    [InlineData("dr3-cone.parquet", 2390)]
    public void An_archives_file_is_read_as_it_is(string name, int sources)
    {
        Assert.Equal(sources, Sources(Repository.RealData($"archive/{name}")).Count);
        Assert.Empty(Warnings);
    }
}
