using System.Net;
using System.Text;

namespace Gaia.Xm.Report.Tests;

public class ValidationTests
{
    [Fact]
    public void Fates_accumulate_by_magnitude_and_a_source_without_one_counts_only_in_all()
    {
        var result = new Result().Group()
            .Candidate(1, 0, mag: 7).Candidate(2, 2, mag: 11, Fate.Merged, 20).Candidate(3, 2, mag: 10.9, Fate.Merged, 20)
            .Candidate(4, 4, mag: 16, Fate.Split, 21, 22).Candidate(5, 6, mag: double.NaN, Fate.Deleted)
            .Source(1, 0, SourceStatus.Persisting).Source(20, 2, SourceStatus.Merged).Source(21, 3.7, SourceStatus.Split)
                .Source(22, 4.3, SourceStatus.Split);
        var rows = result.Validate().Summary["source_evolution"]["fate_by_magnitude"].AsArray();
        Assert.Equal(
            ["8,1,0,0,0", "11,1,1,0,0", "14,1,2,0,0", "17,1,2,1,0", ",1,2,1,1"],
            rows.Select(row => string.Join(',', row.AsObject().Select(cell => cell.Value))));
    }

    [Fact]
    public void Only_a_fast_source_with_a_parallax_three_errors_below_zero_is_listed_and_its_identifier_is_a_string()
    {
        var result = new Result().Group();
        foreach (var (id, motion, parallax) in new[] { (4472832130942575872, 601, -31), (2, 601, -29), (3, 599, -90) })
        {
            result.Source(result.At(id, 0) with { PmRa = 0, PmDec = motion, Parallax = parallax, ParallaxError = 10 });
        }

        var (summary, page) = result.Validate();
        Assert.Equal(2, (long)summary["high_proper_motion"]["sources"]);
        Assert.Equal(
            "4472832130942575872",
            (string)summary["high_proper_motion"]["negative_parallax_sources"].AsArray().Single()["source_id"]);
        Assert.Contains("1 fast source with a significantly negative parallax", page);
    }

    [Fact]
    public void How_groups_are_cut_into_solutions_changes_no_byte()
    {
        using var scratch = new Scratch();
        Assert.Equal(Output(groupsEach: 60), Output(groupsEach: 7));

        string Output(int groupsEach)
        {
            using var validation = new Validation(new(), null, scratch.Root);
            foreach (int[] groups in Enumerable.Range(1, 60).Chunk(groupsEach))
            {
                var result = new Result();
                foreach (int id in groups)
                {
                    result.Group(id, id).Candidate(id, 0).Rejected(RejectReason.Cluster)
                        .Source(result.At(id, 0) with { PmRa = 100 * (id % 9), PmDec = 0 }, SourceStatus.Persisting, 5 + id % 7);
                }

                validation.Add(result.Solution);
                validation.AddUnmatched([.. groups.Reverse().Select(id => new Source(100 + id, 0, 0) { Mag = id / 3.0 })]);
            }

            validation.WriteReport(scratch["report.html"], Result.Run);
            return validation.Summary() + File.ReadAllText(scratch["report.html"]);
        }
    }

    [Fact]
    public void A_full_sky_and_a_huge_group_with_every_kind_of_exhibit_stay_under_five_megabytes()
    {
        var (result, random) = (new Result().Group(), new Random(1));
        for (int id = 1; id <= 1200; id += 3)
        {
            double east = random.NextDouble();
            result.Candidate(id, east, 18, Fate.Split, 10_000 + id, 20_000 + id)
                .Candidate(id + 1, east, 18, Fate.Merged, 30_000 + id)
                .Candidate(id + 2, east, 18, Fate.Merged, 30_000 + id);
            result.Source(10_000 + id, east, SourceStatus.Split).Source(20_000 + id, east, SourceStatus.Split);
            result.Source(
                result.At(30_000 + id, east) with { PmRa = 100, PmDec = 100, Parallax = 100 },
                SourceStatus.Merged,
                id == 1 ? 20_000 : 10);
        }

        result.Solution.MatchedDetections[0].Mag = 10;
        for (int id = 0; id < 40_000; id++)
        {
            result.Group(360 * random.NextDouble(), Math.Asin(2 * random.NextDouble() - 1) * 180 / Math.PI)
                .Source(100_000 + id, 0, transits: 1).Rejected(RejectReason.Cluster);
        }

        var (summary, page) = result.Validate();
        Assert.Equal(5, summary["gallery"].AsObject().Count);
        Assert.InRange(Encoding.UTF8.GetByteCount(page), 0, 4_000_000);
        Assert.Contains("The whole sky", page);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 90)]
    public void A_small_field_is_zoomed_to_even_on_the_seam_or_the_pole(double ra, double dec) =>
        Assert.Contains("East (arcmin)", new Result().Group(ra, dec).Source(1, -600).Source(2, 600).Validate().Page);

    [Fact]
    public void Nothing_at_all_and_nothing_but_invalid_rows_give_pages_with_no_broken_number()
    {
        foreach (var result in new[] { new Result(), new Result().Group(radiusArcsec: 0).Rejected(RejectReason.Invalid) })
        {
            var (summary, page) = result.Validate();
            Assert.DoesNotMatch("NaN|Infinity|∞", page + summary.ToJsonString());
            Assert.Null(summary["health"]["unambiguous_share"]);
            Assert.Contains("No matches", page);
        }
    }

    [Fact]
    public void Users_names_stay_text()
    {
        const string Name = "</title><script>a(\"&'\u0001)</script>";
        var result = new Result().Group();
        result.Source(result.At(1, 0) with { PmRa = 900, PmDec = 0 }, band: Band.Named("<b>\u0002"));
        var columns = new Dictionary<string, string> { [Name] = Name };
        string page = result.Validate(new(Name, Name, Name, new(), columns, [Name])).Page;
        Assert.DoesNotMatch("<script|<b>|[\u0001\u0002]", page);
        Assert.Equal(8, WebUtility.HtmlDecode(page).Split(Name.Replace('\u0001', '\uFFFD')).Length - 1);
    }
}
