namespace Gaia.Xm.Cli.Tests.Reports;

public sealed class ScorePageTests : IDisposable
{
    private readonly Scratch scratch = new();

    public ScorePageTests()
    {
        // Source 1 is star 7, with one spurious detection; 2 is two spurious ones, strung into a fast star; 3 is one.
        scratch.Write("out/matches.csv", "transit_id,source_id,probability\n1,1,1\n2,1,0.55\n3,1,0.51\n4,2,1\n5,2,1\n6,3,1\n");
        scratch.Write(
            "out/sources.csv",
            "source_id,solution,pmra,pmdec,pmra_error,pmdec_error\n1,cluster,1,1,1,1\n2,cluster,900,0,10,10\n3,cluster,,,,\n");
        scratch.Write("truth.csv", "transit_id,source_id\n1,7\n2,7\n3,\n4,\n5,\n6,\n");
    }

    [Fact]
    public void The_page_has_the_planted_faults_and_replaces_an_earlier_one()
    {
        Xm.Do(Score("pages/score.html"));
        Assert.StartsWith("{", Xm.Do([.. Score("pages/score.html"), "--json"]).Output);
        Assert.Matches(
            "False, of one detection 1 3 .*False, of several 1 3 .*Fast stars .* False 1 1 .*No fit can be judged.*"
            + "0.5 to 0.6 2 53.00% 50.00%",
            IndependentCountTests.PageText(scratch["pages/score.html"]));
    }

    [Theory]
    [InlineData("notes.html")]
    [InlineData("truth.csv")]
    [InlineData("out")]
    public void Nothing_else_is_overwritten(string name)
    {
        scratch.Write("notes.html", "<title>Mine</title>");
        Assert.Contains(scratch[name], Xm.Try(Score(name)).Errors);
        Assert.Equal("<title>Mine</title>", File.ReadAllText(scratch["notes.html"]));
        Assert.StartsWith("transit_id", File.ReadAllText(scratch["truth.csv"]));
    }

    public void Dispose() => scratch.Dispose();

    private string[] Score(string page) => ["score", scratch["out"], "--truth", scratch["truth.csv"], "--report", scratch[page]];
}
