using System.Globalization;
using Xunit.Abstractions;

namespace Gaia.Xm.Simulator.Tests;

public class ScanningLawTests(ITestOutputHelper output)
{
    [TheoryNeeding("data")]
    [InlineData("HIP027321")]
    [InlineData("HIP049699")]
    public void The_law_reproduces_the_forecasts_of_ESA(string star)
    {
        const double TcbLessUtcSeconds = 87;
        var (from, to) = (TimeOf("2014-10-01"), TimeOf("2017-05-28"));
        string[][] rows = [.. RowsOf($"gaia/gost/{star}.csv").Where(row => TimeOf(row[5]) >= from && TimeOf(row[5]) < to)];
        var direction = Vector3D.FromRaDec(Degrees(rows[0][1]), Degrees(rows[0][2]));
        var transits = new List<Transit>();

        ScanningLaw.FindTransits(direction, transits, from, to);

        int found = rows.Count(row => transits.Any(transit =>
            Math.Abs((transit.Time - TimeOf(row[5])) * 86400 - TcbLessUtcSeconds) < 60
            && Math.Abs(Math.IEEERemainder(transit.ScanAngleAt(direction) - Degrees(row[8]), 360)) < 0.1
            && transit.FieldOfView == (row[9] == "FoVP" ? 0 : 1)));
        output.WriteLine($"{star}: {found} of {rows.Length} forecasts, among {transits.Count} transits");
        Assert.InRange(found, 0.95 * rows.Length, rows.Length);
        Assert.InRange(transits.Count, found, 1.1 * rows.Length);
    }

    [FactNeeding("data")]
    public void Real_identifiers_have_the_laws_time_telescope_and_place_across_scan()
    {
        var (transits, misses) = (new List<Transit>(), new List<double>());
        foreach (string[] row in RowsOf("gaia/dr4-transits.csv")
            .Where(row => double.Parse(row[1], null) is > 1740 and < ScanningLaw.End))
        {
            var real = GaiaTransit.Of(long.Parse(row[0], null));
            ScanningLaw.FindTransits(Vector3D.FromRaDec(double.Parse(row[2], null), double.Parse(row[3], null)), transits);
            var ours = transits.Select(transit => transit.OnFocalPlane())
                .FirstOrDefault(place => Math.Abs(place?.Time - real.Time ?? 1) < 5 / 86400.0);
            misses.Add(ours?.FieldOfView == real.FieldOfView
                ? Math.Abs(ours.Value.Pixel - real.Pixel - 2000 * (ours.Value.Row - real.Row))
                : 1e4);
        }

        // The real spacecraft keeps to the law within about an arcminute, which is 340 pixels.
        Assert.InRange(misses.Average(pixels => pixels < 340 ? 1.0 : 0), 0.85, 1);
    }

    [FactNeeding("data")]
    public void The_gaps_are_the_published_ones()
    {
        var gaps = RowsOf("gaia/gaps.csv").Select(row => (Start: double.Parse(row[0], null), End: double.Parse(row[1], null)))
            .ToArray();
        for (double revolution = 1000.0001; revolution < 5300; revolution += 0.1)
        {
            Assert.Equal(gaps.Any(gap => revolution > gap.Start
                && revolution < gap.End), DataGaps.Covers(MissionTime.FromRevolutions(revolution)));
        }
    }

    private static IEnumerable<string[]> RowsOf(string file) =>
        File.ReadLines(Repository.RealData(file)).Skip(1).Where(line => line.Length > 0)
            .Select(line => line.Split(',', StringSplitOptions.TrimEntries));

    private static double TimeOf(string date) =>
        (DateTime.Parse(date, CultureInfo.InvariantCulture) - new DateTime(2010, 1, 1)).TotalDays;

    private static double Degrees(string radians) => double.RadiansToDegrees(double.Parse(radians, null));
}
