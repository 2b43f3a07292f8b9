using System.Text.Json;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator.Tests;

public sealed class TrustTests : IDisposable
{
    private const string Motions = "source_id,pmra,pmdec,parallax";
    private const string Fits = Motions + ",pmra_error,pmdec_error,parallax_error,solution";

    private readonly Scratch scratch = new();

    public static TheoryData<string> Formats => [.. Enum.GetNames<TableFormat>()];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_source_is_false_unless_one_star_has_over_half_of_its_detections()
    {
        WriteMatches("1", "2 2 0", "0", "3 4", "5 5 0 0", "0 0");

        var card = Score();

        Assert.Equal(new(new(6, FalseOfOneDetection: 1, FalseOfSeveral: 3), null, null, null, null, null, null), card.Trust);
        Assert.Matches(@"False sources of several +3 ", card.ToText());
        Assert.Equal(JsonValueKind.Null, JsonElement.Parse(card.ToJson()).GetProperty("probability").ValueKind);
    }

    [Fact]
    public void A_fast_star_is_false_if_its_source_is_or_if_it_has_under_half_the_motion()
    {
        // Star 1 is rightly fast; 2 is slow; 4 is fast but in two pieces; 5 is not in the catalogue; 6 was never detected.
        WriteMatches("1 1", "2 2", "0 0", "4", "4", "5 5", "0 0");
        Write("catalogue.csv", Motions, "1,0,700,0", "2,300,0,0", "4,900,0,0", "6,5000,0,0");
        Write(
            "out/sources.csv", Fits, "1,0,1300,,10,10,,", "2,600,800,,100,200,,", "3,600,800,,200,400,,", "4,,,,,,,", "5,,,,,,,",
            "6,700,0,,10,10,,", "7,599,0,,10,10,,");

        // Source 2 is at √(6² + 4²) errors, and source 3 at √(3² + 2²).
        Assert.Equal(new(Published: 4, False: 2, FalseOverFiveErrors: 1, Unjudged: 1, Whole: new(1, 2)), Score().Trust.FastStars);
    }

    [Fact]
    public void Fits_are_judged_on_whole_stars_that_were_fitted()
    {
        // Star 3 is in two pieces, 4 has the catalogue's own values, and 5 shares its source.
        WriteMatches("1 1", "2 2", "3 3", "3", "4 4", "5 5 6");
        Write("catalogue.csv", Motions, "1,10,20,0", "2,-20,40,0", "3,1,1,0", "4,1,1,0", "5,1,1,0");
        Write(
            "out/sources.csv", Fits, "1,6,10,3,1,2,1,cluster", "2,-10,16,-2,2,4,2,cluster", "3,90,90,90,1,1,1,cluster",
            "5,1,1,0,1,1,1,catalogue", "6,90,90,90,1,1,1,cluster");

        var (motion, parallax) = (Score().Trust.Motion, Score().Trust.Parallax);

        // In errors, true is (10, 10, −10, 10) and fitted (6, 5, −5, 4): half of it, with (1, 0, 0, −1) left over.
        Assert.Equal(4, motion.Values);
        Assert.Equal(0.5, motion.Slope.Value, 1e-12);
        Assert.Equal(Math.Sqrt(2 / 3.0) / 20, motion.SlopeError.Value, 1e-12);

        // The pulls are (−4, −5, 5, −6), which lie (0.5, 0.5, 9.5, 1.5) from their median.
        Assert.Equal(-2.5, motion.PullMean, 1e-12);
        Assert.Equal(Math.Sqrt(77 / 3.0), motion.PullWidth, 1e-12);
        Assert.Equal(1.4826, motion.RobustPullWidth, 1e-12);
        Assert.Equal(new(2, Slope: null, SlopeError: null, 1, Math.Sqrt(8), 2 * 1.4826), parallax);
    }

    [Fact]
    public void Probabilities_are_set_against_how_often_matches_are_right()
    {
        WriteMatches("1 1 1 2 0", "0 0", "3");
        AddColumn("out/matches.csv", "probability", "1", "0.9", "0.75", "0.25", "0.95", "0.75", "", "0.1");

        var card = Score();

        var score = card.Trust.Probability;
        Assert.Equal(
            [(0.2f, 1, 0.25, 0), (0.7f, 2, 0.75, 0.5), (0.9f, 2, 0.925, 0.5), (0.99f, 1L, 1.0, 1.0)],
            score.Bins.Select(bin => (bin.From, bin.Matches, Math.Round(bin.MeanClaimed, 6), bin.RightShare)));
        Assert.Equal(new(0, 0.9f, 3, 1.75 / 3, 1 / 3.0), score.Doubted);
        Assert.Equal(new(2, 3), score.WrongDoubted);
        Assert.Matches(@"0\.7 to 0\.8 +50\.00%  of 2, which claim 75\.00%", card.ToText());
    }

    [Fact]
    public void Reliability_is_set_against_which_sources_are_real()
    {
        WriteMatches("1 1 1 1 1", "2 2 2 2 0", "3 3 3 3", "0 0 0 0 0", "4 4", "5 5 5 5 5");
        Write("out/sources.csv", "source_id,reliability", "1,0.9", "2,0.89", "3,0.2", "4,0.95", "5,1", "6,1", "7,1");

        Assert.Equal(new(ReliableReal: new(3, 4), RealReliable: new(2, 3)), Score().Trust.Reliability);
    }

    [Fact]
    public void Flags_are_counted_among_blends_and_among_the_rest()
    {
        WriteMatches("1 1 1 1 0");
        AddColumn("truth.csv", "kind", "blend", "blend", "real", "real", "false");
        AddColumn("out/matches.csv", "blended", "true", "false", "false", "false", "true");

        Assert.Equal(new(Flagged: new(1, 2), OthersFlagged: new(1, 3)), Score().Trust.Blends);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_format_gives_the_same_doubt(string format)
    {
        Write("truth.csv", "transit_id,source_id,kind", "1,1,blend", "2,1,real");
        WriteTable("matches", "probability", rows: 2);
        WriteTable("sources", "reliability", rows: 1);

        var trust = Score().Trust;

        Assert.Equal((0.9f, 2), (Assert.Single(trust.Probability.Bins).From, trust.Probability.Bins[0].Matches));
        Assert.Equal((new Fraction(1, 1), new Fraction(0, 1)), (trust.Blends.Flagged, trust.Blends.OthersFlagged));
        Assert.Equal(new(1, 1), trust.Reliability.ReliableReal);

        void WriteTable(string name, string chance, int rows)
        {
            Column[] columns =
            [
                new("transit_id", ColumnType.Int64), new("source_id", ColumnType.Int64), new("ra", ColumnType.Float64),
                new("dec", ColumnType.Float64), new(chance, ColumnType.Float32), new("blended", ColumnType.Boolean),
            ];
            string folder = Directory.CreateDirectory(scratch["out"]).FullName;
            using var writer = TableWriter.Create(folder, name, Enum.Parse<TableFormat>(format), columns);
            using var batch = new TableBatch(columns, rows);
            for (int row = 0; row < rows; row++)
            {
                (batch.Longs(0)[row], batch.Longs(1)[row], batch.Doubles(2)[row], batch.Doubles(3)[row]) = (row + 1, 7, 10, 20);
                (batch.Floats(4)[row], batch.Bytes(5)[row]) = (0.9f, (byte)(1 - row));
            }

            writer.Write(writer.Encode(batch));
            writer.Complete();
        }
    }

    private Scorecard Score() => Scoring.Score(scratch["out"], scratch["truth.csv"]);

    /// <param name="sources">For sources 1, 2 and so on, the star of each detection; 0 is spurious.</param>
    private void WriteMatches(params string[] sources)
    {
        var rows = sources.SelectMany((stars, index) => stars.Split(' ').Select(star => (Source: index + 1, Star: star)))
            .ToArray();
        Write("truth.csv", ["transit_id,source_id", .. rows.Select((row, id) => $"{id},{row.Star}")]);
        Write("out/matches.csv", ["transit_id,source_id", .. rows.Select((row, id) => $"{id},{row.Source}")]);
    }

    private void AddColumn(string name, params string[] cells) =>
        Write(name, [.. File.ReadAllLines(scratch[name]).Zip(cells, (line, cell) => $"{line},{cell}")]);

    private void Write(string name, params string[] lines) => scratch.Write(name, string.Join('\n', lines) + "\n");
}
