namespace Gaia.Xm.Core.Tests;

public sealed class ScansTests
{
    [Fact]
    public void Gaias_two_telescopes_make_two_scans_even_when_seconds_early() =>
        Assert.Equal([[0, 1], [2], [3]], ScansOf(Profiles.Gaia, (0, ""), (9, ""), (106.5 * 60 - 20, ""), (21_600, "")));

    [Fact]
    public void A_fast_cadence_does_not_chain_into_one_scan() =>
        Assert.Equal([[0, 1], [2, 3], [4]], ScansOf(Profiles.Generic, (0, ""), (0.6, ""), (1.2, ""), (1.8, ""), (2.4, "")));

    [Fact]
    public void Each_band_is_a_scan_where_the_survey_says_so()
    {
        (double, string)[] exposures = [(0, "g"), (0, "r"), (0, "g"), (40, "g")];

        Assert.Equal([[0, 2], [1], [3]], ScansOf(Profiles.Generic, exposures));
        Assert.Equal([[0, 1, 2, 3]], ScansOf(Profiles.Gaia, exposures));
    }

    private static int[][] ScansOf(XmSettings settings, params (double Seconds, string Band)[] rows)
    {
        var scans = new Scans(new() { Survey = settings.Survey });
        scans.Load([.. rows.Select(row => new Detection(0, 2000 + row.Seconds / 86400, 0, 0) { Band = Band.Named(row.Band) })]);
        return [.. Enumerable.Range(0, scans.Count).Select(scan => scans[scan].ToArray().Order().ToArray())];
    }
}
