using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli.Tests;

public class ProgressTests
{
    [Fact]
    public void The_bar_shows_the_share_done_the_rate_and_the_time_left() => Assert.Equal(
        "ingest    ██████░░░░░░░░░░░░░░░░░░  25%  2.0 M rows/s  30 s left",
        ProgressText.Bar(new Progress("ingest", 0.25, 20_000_000), TimeSpan.FromSeconds(10)));

    [Fact]
    public void Away_from_a_terminal_progress_is_plain_lines_and_quiet_leaves_none()
    {
        using var scratch = new Scratch();
        string[] run = ["run", scratch.Write("d.csv", "transit_id,time,ra,dec,mag\n1,100,10,20,18\n"), "--out", scratch["out"]];

        Assert.Matches(
            @"^Using profile generic.*\n(\w+ +1 rows in [\d.]+ s\n)+Too few stars repeat.*\n$",
            Xm.Do(run).Errors.ReplaceLineEndings("\n"));
        Assert.Equal("", Xm.Do([.. run, "--quiet"]).Errors);
    }
}
