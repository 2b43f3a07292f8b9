using System.Xml.Linq;

namespace Gaia.Xm.Cli.Tests.Reports;

[Collection(ReportedRuns.Name)]
public class ExplainTests(MixedRun run)
{
    [Theory]
    [InlineData("persisting", "persists")]
    [InlineData("new", "is new, from scratch")]
    [InlineData("merged", "is new, by merging")]
    [InlineData("split", "is new, by splitting")]
    public void A_source_of_each_status_is_explained(string status, string words)
    {
        var source = run.Tables.Sources.Last(row => row["status"] == status);
        Assert.Matches(
            $"Source {source["source_id"]} {words}.* {source["matched_transits"]} transit",
            Explain("--source", source["source_id"]));
    }

    [Theory]
    [InlineData("merged", "was superseded by merging")]
    [InlineData("split", "was split")]
    [InlineData("deleted", "was deleted")]
    [InlineData("unmatched", "is unmatched")]
    public void A_catalogue_source_of_each_fate_is_explained_with_its_heir(string fate, string words)
    {
        var row = run.Tables.Lineage.Last(row => row["fate"] == fate);
        Assert.Matches(
            $"Catalogue source {row["old_source_id"]}.* {words}.*{row["new_source_id"]}",
            Explain("--source", row["old_source_id"]));
    }

    [Fact]
    public void A_transit_is_told_its_reason_or_its_source()
    {
        var reasons = run.Tables.Rejected.DistinctBy(row => row["reason"]).ToList();
        Assert.True(reasons.Count >= 3);
        Assert.All(
            reasons,
            row => Assert.Contains($"rejected, with the reason {row["reason"]}:", Explain("--transit", row["transit_id"])));
        var fainter = run.Tables.Matches.First(row => row["low_priority"] == "true");
        Assert.Matches($"matched to source {fainter["source_id"]}.*low priority", Explain("--transit", fainter["transit_id"]));
    }

    private string Explain(string option, string id)
    {
        string words = Xm.Do("explain", run["work"], option, id, "--out", run["picture.svg"]).Output;
        var picture = XDocument.Load(run["picture.svg"]).Root;
        Assert.Equal(XName.Get("svg", "http://www.w3.org/2000/svg"), picture.Name);
        Assert.Contains(id, picture.Value);
        Assert.Contains("East (arcsec)", picture.Value);
        return words;
    }
}
