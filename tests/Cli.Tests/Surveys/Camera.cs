using System.Globalization;

namespace Gaia.Xm.Cli.Tests.Surveys;

/// <summary>
/// A small imaging survey whose faults a test chooses. Places are arcseconds east and north of its centre, in 2020.
/// </summary>
internal sealed class Camera(double ra = 150, double dec = 20, int seed = 1)
{
    private readonly Random random = new(seed);
    private readonly TangentPlane plane = TangentPlane.At(ra, dec);
    private readonly List<(double East, double North, double Mag, double Motion)> stars = [];

    public double ErrorArcsec { get; init; } = 0.08;

    /// <summary>By magnitude, the factor on a star's errors of position and of magnitude.</summary>
    public Func<double, double> Noise { get; init; } = _ => 1;

    public double[] Mjds { get; init; } = [.. Enumerable.Range(0, 14).Select(visit => 58300.25 + 83 * visit + visit % 3 * 11)];

    public List<(long Id, int Star, double Mjd, double Ra, double Dec, double Mag)> Rows { get; } = [];

    /// <summary>Stars strewn over a square, none nearer to another than a third of their spacing.</summary>
    public Camera Field(int side, double spacing, double motionArcsec = 0)
    {
        for (int star = 0; star < side * side; star++)
        {
            Star(Place(star % side), Place(star / side), 15 + 4 * random.NextDouble(), motionArcsec);
        }

        return this;

        double Place(int index) => spacing * (index - (side - 1) / 2.0 + 0.66 * (random.NextDouble() - 0.5));
    }

    /// <param name="motionArcsec">A year, to the east.</param>
    public Camera Star(double east, double north, double mag = 17, double motionArcsec = 0)
    {
        stars.Add((east, north, mag, motionArcsec));
        return this;
    }

    /// <param name="offsetOf">By visit.</param>
    /// <param name="copiesOf">By star and visit.</param>
    public Camera Observe(Func<int, (double East, double North)> offsetOf = null, Func<int, int, int> copiesOf = null)
    {
        foreach (var (visit, mjd) in Mjds.Index())
        {
            var offset = offsetOf?.Invoke(visit) ?? default;
            foreach (var (number, star) in stars.Index())
            {
                double noise = Noise(star.Mag);
                for (int copy = 0; copy < (copiesOf?.Invoke(number, visit) ?? 1); copy++)
                {
                    var (seenRa, seenDec) = plane.DirectionAt(
                        star.East + star.Motion * (mjd - 58849.5) / 365.25 + offset.East + noise * ErrorArcsec * Normal(),
                        star.North + offset.North + noise * ErrorArcsec * Normal()).ToRaDec();
                    double mag = star.Mag + noise * 0.03 * Normal();
                    Rows.Add((seed * 1_000_000L + Rows.Count, number, mjd, seenRa, seenDec, mag));
                }
            }
        }

        return this;
    }

    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    /// <summary>With some more columns, the same in every row.</summary>
    public string Csv(string headers = "", string cells = "", Func<double, bool> wanted = null) =>
        $"transit_id,mjd,ra,dec,mag{headers}\n"
            + string.Join('\n', Rows.Where(row => wanted?.Invoke(row.Mjd) ?? true).Select(row =>
            string.Create(CultureInfo.InvariantCulture, $"{row.Id},{row.Mjd},{row.Ra:F10},{row.Dec:F10},{row.Mag:F3}{cells}")));

    /// <summary>Each star's identifier is its number plus one.</summary>
    public string Catalogue(double errorArcsec, string headers = "", string cells = "") =>
        $"source_id,ra,dec,ref_epoch{headers}\n" + string.Join('\n', stars.Select((star, number) =>
        {
            var (atRa, atDec) =
                plane.DirectionAt(star.East + errorArcsec * Normal(), star.North + errorArcsec * Normal()).ToRaDec();
            return string.Create(CultureInfo.InvariantCulture, $"{number + 1},{atRa:F10},{atDec:F10},2020{cells}");
        }));

    /// <summary>The stars that have one source, which has no other star.</summary>
    public int WholeStars(SmallRun run)
    {
        var sourceOf = run.Matches.ToDictionary(row => long.Parse(row["transit_id"], null), row => row["source_id"]);
        var pairs = Rows.Select(row => (row.Star, Source: sourceOf[row.Id])).Distinct().ToList();
        var (byStar, bySource) = (pairs.ToLookup(pair => pair.Star), pairs.ToLookup(pair => pair.Source));
        return pairs.Count(pair => byStar[pair.Star].Count() == 1 && bySource[pair.Source].Count() == 1);
    }
}
