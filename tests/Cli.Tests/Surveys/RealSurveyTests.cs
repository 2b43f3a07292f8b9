namespace Gaia.Xm.Cli.Tests.Surveys;

/// <summary>
/// Real surveys with no option, against their own labels. Columns that we do not read, the labels among them, are ignored.
/// </summary>
public class RealSurveyTests
{
    [FactNeeding("data")]
    public void Radio_galaxies_are_whole_stand_still_and_keep_their_NVSS_identifiers()
    {
        var rows = Labelled("radio");
        var nvss = rows.DistinctBy(row => row["label"]).Select(row => $"{row["label"]},{row["nvss_ra"]},{row["nvss_dec"]},1995");

        var (alone, known) = (Run("labelled/radio.csv"),
            SmallRun.Of(Text("labelled/radio.csv"), string.Join('\n', nvss.Prepend("source_id,ra,dec,ref_epoch"))));

        Assert.InRange(WholeShare(rows, alone), 0.995, 1);
        Assert.Empty(Fast(alone));
        var sourceOf = SourceOf(known);
        Assert.InRange(rows.Average(row => sourceOf[row["transit_id"]] == row["label"] ? 1 : 0), 0.95, 1);
    }

    [TheoryNeeding("data")]
    [InlineData("ra_error,dec_error")]
    [InlineData("one,other")]
    public void Stars_in_the_bulge_are_whole_with_the_observers_motions_with_or_without_errors(string errors)
    {
        var rows = Labelled("keck");

        var run = SmallRun.Of(Text("labelled/keck.csv").Replace("ra_error,dec_error", errors), null, "--with-detections");

        Assert.Equal(1, WholeShare(rows, run));
        Assert.Empty(Fast(run));
        Assert.InRange(
            run.Matches.GroupBy(match => match["source_id"]).Average(source => IsSpread([.. source]) ? 1 : 0), 0, 0.01);
        var (sourceOf, sources) = (SourceOf(run), run.Sources.ToDictionary(source => source["source_id"]));
        var motions = rows.DistinctBy(row => row["label"]).SelectMany(row => new[] { "pmra", "pmdec" }
            .Select(axis => (Ours: sources[sourceOf[row["transit_id"]]].Number(axis), Theirs: row.Number($"label_{axis}"))))
            .ToList();
        Assert.InRange(motions.Sum(pair => pair.Ours * pair.Theirs) / motions.Sum(pair => pair.Theirs * pair.Theirs), 0.9, 1.1);

        static bool IsSpread(List<Dictionary<string, string>> matches) =>
            Vector3D.FromRaDec(
                matches.Median(match => match.Number("ra")), matches.Median(match => match.Number("dec"))) is var middle
            && matches.Exists(match => Vector3D.FromRaDec(match.Number("ra"), match.Number("dec")).ArcsecTo(middle) > 0.05);
    }

    [FactNeeding("data")]
    public void NEOWISE_targets_are_whole() =>
        Assert.InRange(WholeShare(Labelled("neowise"), Run("labelled/neowise.csv")), 0.93, 1);

    [FactNeeding("data")]
    public void Five_stars_of_two_surveys_are_at_most_six_sources_however_the_files_are_cut()
    {
        using var scratch = new Scratch();
        string[] lines = File.ReadAllLines(Repository.RealData("labelled/two-surveys.csv"));
        string[] files = [.. new[] { "crts", "ztf" }.Select(survey =>
            scratch.Write(
                $"{survey}.csv", string.Join('\n', lines.Where((line, index) => index == 0 || line.Contains(survey)))))];

        Xm.Do("run", Repository.RealData("labelled/two-surveys.csv"), "--out", scratch["one"], "--no-report");
        Xm.Do("run", files[1], files[0], "--out", scratch["two"], "--no-report");

        Assert.InRange(SmallRun.In(scratch["one"]).Sources.Count, 5, 6);
        Assert.Equal(Xm.Files(scratch["one"]), Xm.Files(scratch["two"]));
    }

    [FactNeeding("data")]
    public void WISE_0855_is_the_only_fast_star_of_its_field_and_NEOWISE_noise_makes_none()
    {
        AssertOnlyFastStarIsWise0855(Wise(_ => true));
        Assert.Empty(Fast(Run("surveys/neowise-cone.csv")));
    }

    /// <summary>The field was visited twice a year; each digit says which of a year's visits is kept.</summary>
    [TheoryNeeding("data")]
    [InlineData("00000000")]
    [InlineData("11111111")]
    [InlineData("01010101")]
    [InlineData("11001111")]
    [InlineData("00111000")]
    public void WISE_0855_is_found_with_one_visit_a_year(string visits) =>
        AssertOnlyFastStarIsWise0855(Wise(epoch => visits[epoch / 2] - '0' == epoch % 2));

    /// <summary>A neighbour keeps one of the five. Four are enough, since few lone detections are so bright.</summary>
    [TheoryNeeding("data")]
    [InlineData(1, 3, 6, 9, 12)]
    [InlineData(0, 2, 4, 9, 11)]
    public void WISE_0855_is_found_with_five_visits(params int[] epochs)
    {
        var star = AssertOnlyFastStarIsWise0855(Wise(epochs.Contains));

        Assert.InRange(star.Number("reliability"), 0.9, 1);
    }

    private static Dictionary<string, string> AssertOnlyFastStarIsWise0855(SmallRun run)
    {
        var star = Assert.Single(Fast(run));
        Assert.InRange(double.Hypot(star.Number("pmra") + 8124, star.Number("pmdec") - 673), 0, 200);
        return star;
    }

    private static SmallRun Wise(Predicate<int> keepsEpoch)
    {
        string[] lines = Text("surveys/wise-0855.tbl").Split('\n');
        int end = lines[0].IndexOf("epoch|", StringComparison.Ordinal) + "epoch".Length;
        var kept = lines.Where(line => line[0] == '|' || keepsEpoch(int.Parse(line[(end - 2)..end], null)));
        return SmallRun.Of(string.Join('\n', kept), null, "--column", "mjd=mjdmean");
    }

    private static string Text(string file) => File.ReadAllText(Repository.RealData(file)).TrimEnd('\n');

    private static SmallRun Run(string file) => SmallRun.Of(Text(file));

    private static List<Dictionary<string, string>> Labelled(string name) =>
        Xm.Rows(Repository.RealData($"labelled/{name}.csv")).FindAll(row => row["label"] != "");

    private static Dictionary<string, string> SourceOf(SmallRun run) =>
        run.Matches.ToDictionary(row => row["transit_id"], row => row["source_id"]);

    private static List<Dictionary<string, string>> Fast(SmallRun run) =>
        run.Sources.FindAll(source => source["pmra"] != "" && double.Hypot(source.Number("pmra"), source.Number("pmdec")) > 600);

    private static double WholeShare(List<Dictionary<string, string>> rows, SmallRun run)
    {
        var sourceOf = SourceOf(run);
        var pairs = rows.Select(row => (Label: row["label"], Source: sourceOf[row["transit_id"]])).Distinct().ToList();
        var bySource = pairs.ToLookup(pair => pair.Source);
        return pairs.GroupBy(pair => pair.Label)
            .Average(label => label.Count() == 1 && bySource[label.First().Source].Count() == 1 ? 1 : 0);
    }
}
