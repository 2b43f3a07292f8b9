using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Row = System.Collections.Generic.Dictionary<string, string>;

namespace Gaia.Xm.Cli.Tests.Reports;

/// <summary>Each of the report's tables, counted again from the exported files.</summary>
[Collection(ReportedRuns.Name)]
public class IndependentCountTests(MixedRun run, FlawedRun flawed)
{
    private const string Mag = "phot_g_mean_mag";

    [Fact]
    public void The_headline_shares_are_in_the_summary_and_open_the_page()
    {
        var (matches, rejected) = (run.Tables.Matches, run.Tables.Rejected);
        double[] expected =
        [
            (double)rejected.Count / (rejected.Count + matches.Count),
            (double)run.Tables.Sources.Count(row => row["status"] == "persisting") / run.Catalogue.Count,
            matches.Average(row => row.Number("distance") < 200 ? 1.0 : 0),
            matches.Average(row => row["ambiguous"] == "0" ? 1.0 : 0),
        ];
        Assert.Equal(
            expected.Select(share => Math.Round(share, 6)),
            run.Validation["health"].AsObject().Take(4).Select(share => (double)share.Value));
        Assert.Matches(
            string.Join(".*", expected.Zip(
                ["16.1", "88.7", "90", "86.3"], (share, paper) => $"{100 * share:F1}% of .* EDR3: {paper}%")), PageText(run));
    }

    [Fact]
    public void Rejections_by_reason_and_over_time()
    {
        var rejections = run.Validation["rejections"];
        Assert.Equal(
            run.Tables.Rejected.CountBy(row => row["reason"]).ToDictionary(),
            rejections["by_reason"].AsObject().Where(entry => (int)entry.Value > 0)
                .ToDictionary(entry => entry.Key, entry => (int)entry.Value));
        var timeline = rejections["over_time"];
        foreach (var (name, rows) in new[] { ("kept", run.Tables.Matches), ("rejected", run.Tables.Rejected) })
        {
            var bins = rows.CountBy(row => (int)((row.Number("time") - (double)timeline["start"]) / (double)timeline["bin_days"]))
                .ToDictionary();
            Assert.Equal(bins, timeline[name].AsArray().Index().Where(bin => (int)bin.Item > 0)
                .ToDictionary(bin => bin.Index, bin => (int)bin.Item));
        }
    }

    [Fact]
    public void Sky_maps()
    {
        var sources = run.Tables.Sources;
        Check("kept", sources.SelectMany(row => Enumerable.Repeat(row, (int)row.Number("matched_transits"))));
        Check("rejected", run.Tables.Rejected);
        Check("new_sources", sources.Where(row => row["status"] != "persisting"));

        void Check(string name, IEnumerable<Row> rows)
        {
            var map = run.Validation["sky"][name];
            Assert.Equal(
                rows.CountBy(row => $"{Healpix.CellOf(row.Number("ra"), row.Number("dec"), (int)map["healpix_order"])}")
                    .ToDictionary(
                    ),
                map["cells"].AsObject().ToDictionary(cell => cell.Key, cell => (int)cell.Value));
        }
    }

    [Fact]
    public void Source_evolution_and_high_proper_motion_by_magnitude()
    {
        var fates = run.Tables.Lineage.DistinctBy(row => row["old_source_id"])
            .ToDictionary(row => row["old_source_id"], row => row["fate"]);
        var evolution = run.Validation["source_evolution"];
        ByMagnitude(evolution["fate_by_magnitude"], run.Catalogue, row =>
            fates.GetValueOrDefault(row["source_id"], "persisting") is var fate and not ("deleted" or "unmatched")
                ? fate
                : "without_matches");
        ByMagnitude(evolution["origin_by_magnitude"], run.Tables.Sources, row => row["status"]);
        var fast = run.Tables.Sources.Where(row => Motion(row) > 600).ToList();
        ByMagnitude(run.Validation["high_proper_motion"]["origin_by_magnitude"], fast, row => row["status"]);
        Binned(run.Validation["high_proper_motion"]["transits_per_source"], fast.Select(row => row.Number("matched_transits")));
        Assert.Equal(
            fast.Where(row => row.Number("matched_transits") >= 8)
                .MaxBy(Motion)["source_id"], (string)run.Validation["gallery"]["fastest_mover"]);

        static double Motion(Row row) => row["pmra"] == "" ? 0 : double.Hypot(row.Number("pmra"), row.Number("pmdec"));
    }

    [Fact]
    public void Transits_distances_ambiguity_and_close_pairs()
    {
        var matches = run.Validation["matches"];
        Binned(
            matches["transits_per_source"],
            run.Tables.Matches.CountBy(row => row["source_id"]).Select(source => (double)source.Value));
        Binned(matches["distance_mas"], run.Tables.Matches.Select(row => row.Number("distance")));
        Binned(matches["ambiguous"], run.Tables.Matches.Select(row => row.Number("ambiguous")));
        Assert.Equal(run.Tables.Matches.Count(row => row["low_priority"] == "true"), (int)matches["low_priority"]);
        var sources = run.Tables.Sources.Select(row => (Epoch: row.Number("ref_epoch"), Track: TrackOf(row))).ToList();
        var separations =
            from a in sources.Index()
            from b in sources.Take(a.Index)
            let time = MissionTime.FromJulianYear((a.Item.Epoch + b.Epoch) / 2)
            select 1000 * a.Item.Track.MeanAt(time).ArcsecTo(b.Track.MeanAt(time));
        Binned(matches["close_pair_separation_mas"], separations.Where(mas => mas < 1500));
    }

    [Fact]
    public void Groups_and_candidates()
    {
        // The stars of this sky are far apart, so a group is a set of detections within a few arcseconds of its first.
        Assert.Empty(flawed.Tables.Rejected);
        var tracks = flawed.Catalogue.ConvertAll(TrackOf);
        var seen = flawed.Tables.Matches.ConvertAll(
            row => (Time: row.Number("time"), At: Vector3D.FromRaDec(row.Number("ra"), row.Number("dec"))));
        var firsts = new List<Vector3D>();
        foreach (var detection in seen.Where(detection => firsts.All(first => first.ArcsecTo(detection.At) > 5)))
        {
            firsts.Add(detection.At);
        }

        var groups = flawed.Validation["groups"];
        Binned(
            groups["detections_per_group"],
            firsts.Select(first => (double)seen.Count(detection => detection.At.ArcsecTo(first) <= 5)));
        Binned(
            groups["candidates_per_group"],
            firsts.Select(first => (double)tracks.Count(track => track.MeanAt(2200).ArcsecTo(first) <= 5)));
        Binned(
            groups["candidates_per_detection"],
            seen.Select(one => (double)tracks.Count(track => track.MeanAt(one.Time).ArcsecTo(one.At) <= 5)));
    }

    [Fact]
    public void The_fates_are_the_planted_ones_in_lineage_in_the_summary_and_on_the_page()
    {
        var planted = Xm.Rows(flawed["sky/fates.csv"]).ToLookup(row => row["fate"], row => row["source_id"]);
        Assert.Equal(6, planted.Count);
        foreach (string fate in new[] { "merged", "split", "deleted", "unmatched" })
        {
            Assert.Equal(
                planted[fate].Order(),
                flawed.Tables.Lineage.Where(row => row["fate"] == fate).Select(row => row["old_source_id"]).Distinct().Order());
        }

        var evolution = flawed.Validation["source_evolution"];
        int[] expected = [Count("persisting"), Count("merged"), Count("split"), Count("deleted") + Count("unmatched")];
        Assert.Equal(expected, evolution["fate_by_magnitude"].AsArray()[^1].AsObject().Skip(1).Select(cell => (int)cell.Value));
        Assert.Equal((Count("deleted"), Count("unmatched")), ((int)evolution["deleted"], (int)evolution["unmatched"]));
        Assert.Equal(Count("missing"), (int)evolution["origin_by_magnitude"].AsArray()[^1]["new"]);
        Assert.Contains(
            $"All {expected.Sum():N0} {string.Join(' ', expected.Select(n => $"{100.0 * n / expected.Sum():F1}% {n:N0}"))}",
            PageText(flawed));

        int Count(string fate) => planted[fate].Count();
    }

    [Theory]
    [InlineData("parquet")]
    [InlineData("hats")]
    public void Transit_evolution_and_the_neighbourhood_from_an_earlier_result_in_any_format(string format)
    {
        // The earlier cycle saw fewer detections, with the other model.
        string folder = run[$"cycles-{format}"], part = $"{folder}/part.csv";
        Directory.CreateDirectory(folder);
        File.WriteAllLines(part, File.ReadLines(run.Detections).Where((_, line) => line % 4 < 3));
        Xm.Do(
            "run",
            part,
            "--catalogue",
            run["sky/catalogue.csv"],
            "--model",
            "edr3",
            "--work",
            $"{folder}/work",
            "--out",
            $"{folder}/text",
            "--no-report");
        Xm.Do("export", $"{folder}/work", "--out", $"{folder}/earlier", "--format", format, "--no-report");
        Xm.Do("export", run["work"], "--out", $"{folder}/now", "--previous", $"{folder}/earlier");

        var sourceOf = run.Tables.Matches.ToDictionary(row => row["transit_id"], row => row["source_id"]);
        var earlier = Xm.Rows($"{folder}/text/matches.csv")
            .ToLookup(row => row["source_id"], row => sourceOf.GetValueOrDefault(row["transit_id"]));
        var neighbourhood = Xm.Rows($"{folder}/now/neighbourhood.csv");
        Assert.Equal(
            earlier.Select(source => source.Key).Order(), neighbourhood.Select(row => row["old_source_id"]).Distinct().Order());
        Assert.Equal(
            earlier.SelectMany(source =>
                source.OfType<string>().CountBy(id => id).Select(heir => $"{source.Key} {heir.Key} {heir.Value}")).Order(),
            neighbourhood.Where(row => row["shared_transits"] != "0")
                .Select(row => $"{row["old_source_id"]} {row["new_source_id"]} {row["shared_transits"]}").Order());

        var present = sourceOf.Values.ToHashSet();
        double[] kept = [.. earlier.Where(source => present.Contains(source.Key))
            .Select(source => source.Average(id => id == source.Key ? 1.0 : 0))];
        var evolution = ReportedRun.ValidationIn($"{folder}/now")["transit_evolution"];
        Assert.Equal(
            (kept.Length, kept.Count(share => share == 1), kept.Count(share => share < 0.5), kept.Count(share => share > 0.9)),
            ((int)evolution["same_identifier"], (int)evolution["keep_all"], (int)evolution["keep_under_half"],
                (int)evolution["sky_over_90_percent"]["total"]));
        Assert.Contains(kept, share => share < 1);

        var released = Xm.Rows($"{folder}/text/sources.csv");
        (int From, int To)[] ranges = [(-99, 5), (5, 8), (8, 11), (11, 14), (14, 17), (17, 99), (-99, 99)];
        var table = ranges.Select(range => released.FindAll(row => row.Number(Mag) >= range.From && row.Number(Mag) < range.To))
            .Select(rows => (All: rows.Count, Persisting: rows.Count(row => present.Contains(row["source_id"])))).ToList();
        Assert.Equal(
            table, evolution["persisting_by_magnitude"].AsArray().Select(row => ((int)row["sources"], (int)row["persisting"])));
        var (all, persisting) = table[^1];
        Assert.InRange(persisting, 1, all - 1);
        Assert.Contains(
            $"All {all:N0} {persisting:N0} {100.0 * persisting / all:F1}% 97.5%", PageText($"{folder}/now/report.html"));
    }

    [Fact]
    public void Doubt()
    {
        var (doubt, matches, sources) = (run.Validation["doubt"], run.Tables.Matches, run.Tables.Sources);
        Assert.Equal(matches.Sum(row => 1 - row.Number("probability")), (double)doubt["expected_wrong_matches"], 0.002);
        Assert.Equal(sources.Sum(row => 1 - row.Number("reliability")), (double)doubt["expected_false_sources"], 0.002);
        Assert.Equal(matches.Count(row => row.Number("probability") < 0.9), (int)doubt["doubtful_matches"]);
        Assert.Equal(matches.Count(row => row["blended"] == "true"), (int)doubt["blends"]);
        Binned(doubt["probability"], matches.Select(row => row.Number("probability")));
        Binned(doubt["reliability"], sources.Select(row => row.Number("reliability")));
        Binned(
            doubt["unit_weight_error"],
            sources.Where(row => row["unit_weight_error"] != "").Select(row => row.Number("unit_weight_error")));
    }

    [Fact]
    public void A_second_cycle_on_its_own_sources_keeps_the_identifiers()
    {
        Xm.Do("run", run.Detections, "--catalogue", run["out/sources.csv"], "--out", run["second"], "--previous", run["out"]);
        var evolution = ReportedRun.ValidationIn(run["second"])["transit_evolution"];
        Assert.InRange((double)evolution["keep_all"] / run.Tables.Sources.Count, 0.999, 1);
    }

    private static string PageText(ReportedRun run) => PageText(run["out/report.html"]);

    internal static string PageText(string path) =>
        WebUtility.HtmlDecode(Regex.Replace(File.ReadAllText(path), @"(<[^>]*>|\s)+", " "));

    private static Track TrackOf(Row row) => new(new Source(0, row.Number("ra"), row.Number("dec"), row.Number("ref_epoch"))
    {
        PmRa = row["pmra"] == "" ? 0 : row.Number("pmra"),
        PmDec = row["pmdec"] == "" ? 0 : row.Number("pmdec"),
    });

    private static void Binned(JsonNode histogram, IEnumerable<double> values)
    {
        var bins = histogram.AsObject().ToDictionary(bin => double.Parse(bin.Key), bin => (int)bin.Value);
        var expected = values.CountBy(value => bins.Keys.Last(start => start <= value)).ToDictionary();
        Assert.NotEmpty(expected);
        Assert.Equal(expected, bins.Where(bin => bin.Value > 0).ToDictionary());
    }

    private static void ByMagnitude(JsonNode table, List<Row> rows, Func<Row, string> kindOf) =>
        Assert.All(table.AsArray(), line => Assert.Equal(
        rows.Where(row => line["brighter_than"] is not { } limit || row.Number(Mag) < (double)limit)
            .CountBy(kindOf).ToDictionary(),
        line.AsObject().Skip(1).Where(cell => (int)cell.Value > 0).ToDictionary(cell => cell.Key, cell => (int)cell.Value)));
}
