using System.Net;
using System.Text.RegularExpressions;

namespace Gaia.Xm.Report.Tests;

public class LearntAndDoubtfulTests
{
    private static readonly Findings Learnt = new() { Profiles = ["generic"], Sampled = 500, Repeats = 400 };
    private static readonly RunDescription Run = Result.Run with { Profile = "generic", Settings = Profiles.Generic };

    [Fact]
    public void A_result_of_format_1_gets_no_section_or_key_for_what_it_lacks()
    {
        var (summary, page) = new Result().Group().Source(1, 0).Validate();
        Assert.Equal("gallery", summary.Last().Key);
        Assert.Equal("close_pair_separation_mas", summary["matches"].AsObject().Last().Key);
        Assert.DoesNotMatch("learnt|Doubt|reliability", page);
    }

    [Fact]
    public void Too_few_repeats_are_said_to_be()
    {
        string page = new Result().Group().Source(1, 0).Validate(Run, Learnt with { Repeats = 0 }).Page;
        Assert.Contains("Too few stars repeat, among the 500 detections", page);
    }

    [Theory]
    [InlineData(0.04f, "0.04 mas stated 0.08 mas")]
    [InlineData(5000f, "5″ stated 10″")]
    public void Errors_of_any_size_are_plotted_and_their_band_stays_text(float stated, string row)
    {
        var bin = new ErrorBin { Band = Band.Named("<b>"), Value = stated, StatedMas = stated, Count = 400 };
        bin.MeasuredMas = bin.LawMas = 2 * stated;
        string page = new Result().Validate(Run, Learnt with { Errors = [bin] }).Page;
        Assert.DoesNotMatch("<b>|NaN|Infinity|∞", page);
        Assert.Contains("Stated error (mas)", page);
        Assert.Contains($"band <b> 400 {row}", Text(page));
    }

    [Fact]
    public void Offsets_give_the_same_bytes_in_any_order_and_the_bad_exposure_is_named_once()
    {
        var random = new Random(1);
        ExposureOffset[] offsets =
        [
            .. Enumerable.Range(0, 5000).Select(time => new ExposureOffset
            {
                Time = time, EastMas = time % 2 == 0 ? 300 : -300, NorthMas = 400, Detections = 2,
            }),
            new() { Time = 3.5, Band = Band.Named("r"), EastMas = 4000, Detections = 3, IsBad = true },
            new() { Time = 3.5, Band = Band.Named("r"), EastMas = 4100, Detections = 4, IsBad = true },
        ];
        var (summary, page) = Validate();
        random.Shuffle(offsets);
        Assert.Equal((summary.ToJsonString(), page), (Validate().Summary.ToJsonString(), Validate().Page));
        Assert.Equal(
            (10_007, 500), ((long)summary["learning"]["moved_detections"], (double)summary["learning"]["median_offset_mas"]));
        Assert.Contains("North 55200.50000 r 4.1″ 0 mas How it was run", Text(page));
        Assert.InRange(Regex.Count(page, "<circle"), 3000, 3010);

        (System.Text.Json.Nodes.JsonObject Summary, string Page) Validate()
        {
            var result = new Result();
            result.Solution.Offsets.Add(offsets);
            return result.Validate(Run, Learnt);
        }
    }

    [Fact]
    public void What_is_expected_to_be_wrong_is_the_sum_of_the_doubts()
    {
        var result = new Result().Group().Source(1, 0);
        result.Source(result.At(2, 5) with { PmRa = 700, PmDec = 0 });
        (result.Solution.Sources[0].Quality.Reliability, result.Solution.Sources[1].Quality.Reliability) = (0.9f, 0.25f);
        (result.Solution.Matches[0].ProbabilityPerMille, result.Solution.Matches[1].ProbabilityPerMille) = (900, 400);
        (result.Solution.Matches[2].Blended, result.Solution.Matches[3].LowPriority) = (true, true);
        var doubt = result.Validate(Run, Learnt).Summary["doubt"];
        string[] keys =
        [
            "expected_wrong_matches", "expected_false_sources", "expected_false_fast_stars", "doubtful_matches",
            "doubtful_sources", "blends", "repeats",
        ];
        Assert.Equal("0.7 0.85 0.75 1 1 1 1", string.Join(' ', keys.Select(key => doubt[key])));
    }

    [Theory]
    [InlineData("generic", 0.01, "50.0% of matches within 2 mas")]
    [InlineData("generic", 10, "100% of matches within 2″")]
    [InlineData("gaia", 10, "100% of matches within 200 mas")]
    public void A_near_match_follows_the_errors_except_for_Gaia(string profile, double assignArcsec, string card)
    {
        var result = new Result().Group().Source(1, 0, transits: 2);
        (result.Solution.Matches[0].DistanceCentiMas, result.Solution.Matches[1].DistanceCentiMas) = (199, 200);
        var run = Run with { Profile = profile, Settings = new() { Resolver = new() { AssignRadiusArcsec = assignArcsec } } };
        var (summary, page) = result.Validate(run, Learnt with { Profiles = [profile] });
        Assert.Contains(card, Text(page));
        Assert.Equal(1, (double)summary["health"]["under_200_mas_share"]);
    }

    private static string Text(string page) => WebUtility.HtmlDecode(Regex.Replace(page, @"(<[^>]*>|\s)+", " "));
}
