using System.Xml.Linq;

namespace Gaia.Xm.Report.Tests;

public class ExplanationTests
{
    private static readonly XmSettings Settings = new();

    private static readonly Result Tangle = new Result().Group()
        .Candidate(1, 0.1).Candidate(2, 0.5, mag: 15, Fate.Deleted)
        .Candidate(3, 4.8, 18, Fate.Merged, 20).Candidate(4, 5.2, 18, Fate.Merged, 20)
        .Candidate(5, 10, 18, Fate.Split, 21, 22).Candidate(6, 16.2, 18, Fate.Deleted).Candidate(7, 19, 18, Fate.Deleted)
        .Source(1, 0, SourceStatus.Persisting).Source(20, 5, SourceStatus.Merged)
        .Source(21, 9.6, SourceStatus.Split).Source(22, 10.4, SourceStatus.Split).Source(23, 15).Source(24, -0.4, transits: 1)
        .Rejected(RejectReason.Cluster, 2);

    public static TheoryData<RejectReason> Reasons => [.. Enum.GetValues<RejectReason>().Skip(1)];

    [Theory]
    [InlineData(1, "Source 1 persists: the catalogue source of that identifier, 0.1″ from its cluster")]
    [InlineData(2, "was deleted.*now source 1.*differs by 3.0 mag")]
    [InlineData(3, "superseded by merging. Source 20 is new")]
    [InlineData(5, @"was split.*2 clusters.*21 \(10 transits\) and 22")]
    [InlineData(6, "was deleted.*1.2″ away, and an assignment needs less than 1″")]
    [InlineData(7, "was deleted.*4″ away, and a candidate must be within 1.5″")]
    [InlineData(20, "by merging.*sources 3 and 4.*earliest detection, transit 11")]
    [InlineData(22, "by splitting: catalogue source 5")]
    [InlineData(23, "from scratch.* 6, is 1.2″ away, and an assignment")]
    [InlineData(24, "from scratch.* 1, is 0.5″ away, but went to another cluster, of 10 transits")]
    public void A_source_is_told_the_rule_that_applied(long id, string expected)
    {
        var explanation = Explanation.OfSource(Tangle.FirstGroup, id, Settings);
        Assert.Matches(expected, explanation.Words);
        Assert.Superset(
            new HashSet<string> { "Before", "After", "catalogue source", "link", "cluster", "rejected", "East (arcsec)" },
            Texts(explanation));
    }

    [Fact]
    public void A_transit_in_a_group_is_told_its_source_or_its_reason()
    {
        var matched = Explanation.OfTransit(Tangle.FirstGroup, 15, Settings);
        Assert.Contains("is matched to source 20", matched.Words);
        Assert.Superset(new HashSet<string> { "this transit", "Light curve of 20" }, Texts(matched));
        Assert.Contains("the reason cluster", Explanation.OfTransit(Tangle.FirstGroup, 52, Settings).Words);
    }

    [Theory]
    [MemberData(nameof(Reasons))]
    public void A_transit_rejected_before_grouping_is_shown_without_the_rest_of_its_batch(RejectReason reason)
    {
        var batch = new Result().Group(radiusArcsec: 0).Rejected(RejectReason.Planet, 50_000).Rejected(reason);
        var explanation = Explanation.OfTransit(batch.FirstGroup, 2, Settings);
        Assert.Contains($"the reason {reason.Word()}:", explanation.Words);
        Assert.Equal(
            reason is not (RejectReason.Invalid or RejectReason.NonDetection), Texts(explanation).Contains("East (arcsec)"));
    }

    [Fact]
    public void A_source_with_no_detections_is_explained_too()
    {
        var unmatched = Explanation.OfUnmatched(new(7, 0, 90) { PmRa = 100, PmDec = 0 }, Settings);
        Assert.Contains("is unmatched", unmatched.Words);
        Assert.Contains("catalogue source", Texts(unmatched));
        var bereft = new Result().Group().Candidate(7, 0, 18, Fate.Deleted).Rejected(RejectReason.Cluster);
        Assert.Contains(
            "every detection within its reach was rejected", Explanation.OfSource(bereft.FirstGroup, 7, Settings).Words);
    }

    [Fact]
    public void A_doubtful_matchs_rival_is_the_source_that_was_there_at_its_time()
    {
        // Source 2 is the nearer at the reference epoch, but transit 1 was in 2014.65, when source 3 was passing at 0.15″.
        var result = new Result().Group().Source(1, 0).Source(2, 0.6);
        result.Source(result.At(3, 1.5) with { PmRa = 1000, PmDec = 0 });
        result.Solution.Matches[0].ProbabilityPerMille = 550;
        result.Solution.Sources[0].Quality.Reliability = 0.97f;
        var transit = Explanation.OfTransit(result.FirstGroup, 1, Settings);
        Assert.Matches(
            @"doubtful, with a probability of 0.55: its rival is source 3.* 15\d mas.*reliability is 0.97", transit.Words);
        Assert.Contains("rival", Texts(transit));
        Assert.DoesNotContain("false detection", transit.Words);
        Assert.Matches(
            "1 is doubtful.*transit 1,.*rival is source 3", Explanation.OfSource(result.FirstGroup, 1, Settings).Words);
        Assert.DoesNotContain("rival", Texts(Explanation.OfTransit(result.FirstGroup, 2, Settings)));
    }

    [Fact]
    public void A_false_detection_a_blend_a_repeat_and_a_limit_each_have_their_words()
    {
        var result = new Result().Group().Source(1, 0).Source(2, 2).Rejected(RejectReason.NonDetection);
        result.Solution.Matches[0].ProbabilityPerMille = 899;
        result.Solution.Matches[1].Blended = true;
        result.Solution.Matches[2].LowPriority = true;
        Assert.Contains("may be a false detection", Of(1).Words);
        Assert.Contains("is a blend: it is better explained as its source and source 2", Of(2).Words);
        Assert.Contains("blend", Texts(Of(2)));
        Assert.Contains("is a repeat", Of(3).Words);
        Assert.Contains("double detection", Explanation.OfTransit(result.FirstGroup, 3, Profiles.Gaia).Words);
        Assert.Matches("MJD 57197.*limiting magnitude.*nothing to match.$", Of(21).Words);
        Assert.DoesNotContain("reliability", Of(4).Words);

        Explanation Of(long transit) => Explanation.OfTransit(result.FirstGroup, transit, Profiles.Generic);
    }

    [Fact]
    public void A_picture_says_when_its_detections_were_matched_elsewhere_than_they_are_drawn()
    {
        var result = new Result().Group().Source(1, 0);
        Assert.DoesNotContain("moved", Explanation.OfSource(result.FirstGroup, 1, Profiles.Generic).Words);
        result.Solution.MatchedDetections[0].Dec += 0.4 / 3600;
        Assert.Contains("as they were given: up to 400 mas", Explanation.OfSource(result.FirstGroup, 1, Profiles.Generic).Words);
    }

    [Theory]
    [InlineData(0.005, 0, "East (mas)")]
    [InlineData(1, 0, "East (arcsec)")]
    [InlineData(1, 200_000, "East (arcmin)")]
    public void A_pictures_scale_follows_the_errors_and_the_star(double assignArcsec, double motion, string axis)
    {
        var result = new Result().Group();
        result.Source(result.At(1, 0) with { PmRa = motion, PmDec = 0 });
        var settings = Settings with { Resolver = new() { AssignRadiusArcsec = assignArcsec } };
        Assert.Contains(axis, Texts(Explanation.OfSource(result.FirstGroup, 1, settings)));
    }

    [Fact]
    public void A_bands_name_stays_text()
    {
        var result = new Result().Group();
        result.Source(result.At(1, 0), band: Band.Named("<a>&\u0001"));
        Assert.Contains("band <a>&\uFFFD", Texts(Explanation.OfSource(result.FirstGroup, 1, Settings)));
    }

    /// <summary>The words in the picture, which must be sound XML with sound numbers.</summary>
    private static HashSet<string> Texts(Explanation explanation)
    {
        Assert.DoesNotMatch("NaN|Infinity|∞", explanation.Svg);
        return [.. XDocument.Parse(explanation.Svg).Descendants(XName.Get("text", "http://www.w3.org/2000/svg"))
            .Select(text => text.Value)];
    }
}
