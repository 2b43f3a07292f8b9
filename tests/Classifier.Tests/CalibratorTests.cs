using System.Xml.Linq;
using Gaia.Xm.Simulator;

namespace Gaia.Xm.Classifier.Tests;

public class CalibratorTests
{
    [Fact]
    public void Spikes_of_another_length_asymmetry_brightness_and_direction_are_learnt()
    {
        var request = new SimulationRequest
        {
            Spurious = true,
            Spikes =
            new() { Length = 2, Leading = 1.5, BrighterMag = 2, TiltDegrees = 30 }
        };
        var regions = Calibrator.RegionsOf(Calibrate(Simulation.Run(request).Detections));
        var other = request with { Seed = 2 };

        Assert.InRange(SuspectShare(other, regions, DetectionKind.BrightSource), 0.95, 1);
        Assert.InRange(SuspectShare(other, regions, DetectionKind.Real), 0, 0.06);
        Assert.InRange(SuspectShare(other, SpikeRegions.BuiltIn, DetectionKind.BrightSource), 0, 0.2);
    }

    [Fact]
    public void A_ring_is_learnt_and_a_real_companion_is_not()
    {
        var (random, detections) = (new Random(1), new List<Detection>());
        for (int star = 0; star < 10; star++)
        {
            var plane = TangentPlane.At(30 * star, 50);
            for (int scan = 0; scan < 25; scan++)
            {
                float angle = random.Next(360);
                Add(0, 0, 10.5f);
                Add(3, 40, 19);
                Enumerable.Range(0, 8).ToList().ForEach(_ => Add(9 + random.NextDouble(), 360 * random.NextDouble(), 19));

                void Add(double arcsec, double degrees, float mag)
                {
                    var (ra, dec) = plane.DirectionAt(arcsec * double.SinPi(degrees / 180), arcsec * double.CosPi(degrees / 180))
                        .ToRaDec();
                    detections.Add(new(detections.Count, 2000 + scan + star / 100.0, ra, dec, mag) { ScanAngle = angle });
                }
            }
        }

        var bins = Calibrate(detections);

        var bin = bins.Single(bin => bin.Title == "spikes of G 10 to 11");
        foreach (var (sin, cos) in Enumerable.Range(0, 36).Select(step => double.SinCosPi(step / 18.0)))
        {
            Assert.True(bin.Region.Holds(9.5 * cos, 9.5 * sin));
            Assert.False(bin.Region.Holds(3 * cos, 3 * sin) || bin.Region.Holds(20 * cos, 20 * sin));
        }

        Assert.Equal((true, false), (bin.DetectionMag.Holds(19), bin.DetectionMag.Holds(17)));
        Assert.All(bins, other =>
            Assert.Equal(other != bin, other.Finding.StartsWith("too little data", StringComparison.Ordinal)));
        Assert.Contains("250 transits", XDocument.Parse(MapPicture.Draw(bin)).Root.Value);
    }

    [Theory]
    [InlineData("pairs", ScanningLaw.End)]
    [InlineData("ordinary", ScanningLaw.Start + 60)]
    public void A_sky_without_spikes_gives_no_region_however_few_its_scans(string sky, double until)
    {
        var bins = Calibrate(Simulation.Run(new() { Sky = sky }).Detections.Where(detection => detection.Time < until));

        Assert.Contains(bins, bin => bin.Map.Transits > 50);
        Assert.All(bins, bin => Assert.Empty(bin.Region.Boxes));
    }

    private static CalibratedBin[] Calibrate(IEnumerable<Detection> detections)
    {
        Detection[][] patches =
            [.. detections.GroupBy(detection => Recurrence.PatchOf(detection)).Select(patch => patch.ToArray())];
        var recurrence = new Recurrence(new());
        Array.ForEach(patches, patch => recurrence.Mark(patch));
        Detection[] run = [.. patches.SelectMany(patch => patch).OrderBy(detection => detection.Time)];
        return Calibrator.Calibrate(new(), stacker =>
            stacker.Add(run, MissionTime.Earliest, MissionTime.Latest), recurrence.StarsRecur);
    }

    private static double SuspectShare(SimulationRequest request, SpikeRegions regions, DetectionKind kind)
    {
        var (run, truths, _) = SpuriousClassifierTests.Observe(request);
        new SpuriousClassifier(new(), regions, [], []).Classify(run);
        return run.Where((_, i) => truths[i].Kind == kind).Average(detection => detection.IsSuspect ? 1.0 : 0);
    }
}
