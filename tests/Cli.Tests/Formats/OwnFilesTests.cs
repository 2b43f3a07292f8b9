namespace Gaia.Xm.Cli.Tests;

/// <summary>An export replaces only what an export wrote.</summary>
public sealed class OwnFilesTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("csv", "csv", "report.html")]
    [InlineData("csv", "csv", "neighbourhood.csv")]
    [InlineData("csv", "fits", "neighbourhood.csv")]
    [InlineData("csv", "csv", "photometry.csv")]
    [InlineData("csv", "fits", "photometry.csv")]
    [InlineData("hats", "hats", "neighbourhood/notes.txt")]
    [InlineData("hats", "csv", "matches.parquet")]
    [InlineData("hats", "hats", "sources/notes.txt")]
    [InlineData("hats", "csv", "sources/dataset/Norder=0/Dir=0/Npix=11.parquet")]
    [InlineData("hats", "hats", "matches/dataset/.hidden")]
    public void A_users_file_survives_the_next_export(string first, string second, string name)
    {
        Assert.Equal(0, Run("--format", first, "--no-report").ExitCode);
        string mine = scratch.Write($"out/{name}", "mine");

        var outcome = Run("--format", second);

        Assert.Equal("mine", File.ReadAllText(mine));
        Assert.True(outcome.ExitCode == 0 || outcome.Errors.Contains("not part of an earlier result", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("hats")]
    public void All_that_an_export_wrote_is_replaced(string format)
    {
        Run("--no-report");
        Directory.Move(scratch["out"], scratch["earlier"]);
        Assert.Equal(0, Run("--format", format, "--previous", scratch["earlier"]).ExitCode);

        Assert.Equal(0, Run("--format", "fits", "--no-report").ExitCode);

        Assert.Equal(
            ["lineage.fits", "matches.fits", "photometry.fits", "rejected.fits", "sources.fits", "summary.json"],
            Directory.GetFileSystemEntries(scratch["out"]).Select(Path.GetFileName).Order());
    }

    public void Dispose() => scratch.Dispose();

    private Outcome Run(params string[] options) => Xm.Try(
        ["run", scratch.Write("seen.csv", "transit_id,time,ra,dec,mag\n1,1800,10,20,18\n2,1900,10,20,18\n3,1900,x,20,18\n"),
            "--out", scratch["out"], .. options]);
}
