namespace Gaia.Xm.Classifier.Tests;

public sealed class DoubleDetectionsTests
{
    private static readonly TangentPlane Plane = TangentPlane.At(359.9999, 70);

    [Theory]
    [InlineData(3, 13)]
    [InlineData(5, 13)]
    [InlineData(9, 8)]
    [InlineData(13, 3)]
    [InlineData(20, 3)]
    [InlineData(float.NaN, 3)]
    public void The_threshold_falls_from_13_pixels_to_3_with_the_brighter_magnitude(float mag, double pixels)
    {
        foreach (var (along, across) in new[] { (1, 0), (0, -1), (0.6, 0.8) })
        {
            int[] Pair(double apart) =>
                PartnersOf(Profiles.Gaia, At(1, 0, 0, mag), At(2, along * apart, across * apart, mag + 4));

            Assert.Equal([-1, 0], Pair(pixels - 0.01));
            Assert.Equal([-1, -1], Pair(pixels + 0.01));
        }
    }

    [Fact]
    public void The_fainter_is_the_double_and_a_double_has_none_of_its_own() =>
        Assert.Equal([1, -1, -1], PartnersOf(Profiles.Gaia, At(1, 2.5, 0, 17), At(2, 0, 0, 16), At(3, 5, 0, 18)));

    [Fact]
    public void Other_scans_and_suspects_are_never_paired()
    {
        Detection star = At(1, 0, 0, 12), twin = At(2, 0, 0, 13);

        Assert.Equal([-1, -1], PartnersOf(Profiles.Gaia, star, twin with { Time = twin.Time + 106.5 / 1440 }));
        Assert.Equal([-1, -1], PartnersOf(Profiles.Gaia, star, twin with { Verdict = RejectReason.BrightSource }));
        Assert.Equal([-1, -1], PartnersOf(Profiles.Gaia, star with { Verdict = RejectReason.BrightSource }, twin));
        Assert.Equal([-1, -1], PartnersOf(Profiles.Generic, star, twin));
    }

    [Fact]
    public void With_no_scan_angle_only_what_is_a_double_at_any_angle_is_paired() =>
        Assert.Equal([-1, 0, -1],
            PartnersOf(Profiles.Gaia, At(1, 0, 0, 15) with { ScanAngle = float.NaN }, At(2, 2.9, 0, 16), At(3, 0, 2.9, 16)));

    [Fact]
    public void A_crowded_scan_agrees_with_brute_force()
    {
        var random = new Random(2);
        var rows = Enumerable.Range(0, 600)
            .Select(_ => (Al: 300 * random.NextDouble(), Ac: 100 * random.NextDouble(), Mag: 4 + 16 * random.NextSingle()))
            .ToList();
        int[] expected = new int[rows.Count];
        var primaries = new List<int>();
        foreach (var (index, row) in rows.Index().OrderBy(row => row.Item.Mag))
        {
            double Apart(int other) => double.Hypot(row.Al - rows[other].Al, row.Ac - rows[other].Ac);
            expected[index] = primaries.Where(other => Apart(other) <= Math.Clamp(13 - 1.25 * (rows[other].Mag - 5), 3, 13))
                .OrderBy(Apart).FirstOrDefault(-1);
            primaries.AddRange(expected[index] < 0 ? [index] : []);
        }

        Assert.InRange(primaries.Count, 100, 500);
        Assert.Equal(expected, PartnersOf(Profiles.Gaia, [.. rows.Select((row, id) => At(id, row.Al, row.Ac, row.Mag))]));
    }

    /// <summary>So many pixels along and across a scan that runs 30° east of north.</summary>
    private static Detection At(long id, double along, double across, float mag)
    {
        var (sin, cos) = Math.SinCos(Math.PI / 6);
        var (ra, dec) = Plane.DirectionAt(
            0.0589 * along * sin + 0.1768 * across * cos, 0.0589 * along * cos - 0.1768 * across * sin).ToRaDec();
        return new(id, 2000, ra, dec, mag) { ScanAngle = 30 };
    }

    private static int[] PartnersOf(XmSettings settings, params Detection[] detections)
    {
        int[] partners = new int[detections.Length];
        new DoubleDetections(settings).Pair(DetectionGroup.Of(detections), partners);
        return partners;
    }
}
