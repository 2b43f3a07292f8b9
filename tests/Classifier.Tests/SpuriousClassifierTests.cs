using Gaia.Xm.Simulator;

namespace Gaia.Xm.Classifier.Tests;

public class SpuriousClassifierTests
{
    private const double Second = 1 / 86400.0;

    private static readonly SpikeRegions Regions = SpikeRegions.Parse(
        """
        [[spikes]]
        source_mag = [0, 16]
        detection_mag = [10, 21]
        boxes = [[0, 30, -1, 1], [-1, 1, 0, 10]]
        [[ghosts]]
        source_mag = [0, 6]
        detection_mag = [10, 21]
        boxes = [[50, 70, 340, 370]]
        """,
        "test");

    [Theory]
    [InlineData(0, 0, 20, 19, RejectReason.BrightSource)]
    [InlineData(0, 0, -20, 19, RejectReason.None)]
    [InlineData(90, 20, 0, 19, RejectReason.BrightSource)]
    [InlineData(90, 0, 20, 19, RejectReason.None)]
    [InlineData(0, -8, 0, 19, RejectReason.BrightSource)]
    [InlineData(0, 8, 0, 19, RejectReason.None)]
    [InlineData(0, 0, 20, 21.5, RejectReason.None)]
    [InlineData(0, 0, 20, 10.5, RejectReason.None)]
    [InlineData(0, -1, 0, 14, RejectReason.None)] // Within a double detection's 6.75 pixels.
    public void A_spike_turns_with_the_scan_anywhere_on_the_sky(
        float scanAngle, double east, double north, float mag, RejectReason expected)
    {
        foreach (var (ra, dec) in new[] { (10.0, 60.0), (0.0001, -40), (359.9999, 30), (77, 89.999), (200, -89.9999) })
        {
            var (otherRa, otherDec) = TangentPlane.At(ra, dec).DirectionAt(east, north).ToRaDec();

            var verdicts = Judge(
                new(1, 2000, ra, dec, 10) { ScanAngle = scanAngle }, new(2, 2000 + Second, otherRa, otherDec, mag));

            Assert.Equal([RejectReason.None, expected], verdicts);
        }
    }

    [Fact]
    public void A_ghost_is_placed_by_identifiers_that_agree_with_their_times()
    {
        // One second later is 60″ along scan, and one row up is 353″ across.
        GaiaTransit star = new(200_000_000_000, 0, 4, 900), ghost = new(star.Ticks + 4883, 1, 3, 900);
        RejectReason VerdictOn(GaiaTransit place, float starMag = 5, double days = 0) =>
            Judge(
                new(star.TransitId, star.Time + days, 10, 60, starMag),
                new(place.TransitId, place.Time + days, 150, -40, 19))[1];

        Assert.Equal(RejectReason.VeryBrightSource, VerdictOn(ghost));
        Assert.Equal(RejectReason.None, VerdictOn(ghost with { FieldOfView = 0 }));
        Assert.Equal(RejectReason.None, VerdictOn(ghost with { Row = 5 }));
        Assert.Equal(RejectReason.None, VerdictOn(ghost, starMag: 6.5f));
        Assert.Equal(RejectReason.None, VerdictOn(ghost, days: 3));
    }

    [Fact]
    public void Phantoms_and_cosmic_rays_need_their_evidence_and_have_no_spikes()
    {
        var bright = new Detection(1, 2000, 10, 60, 9) { ScanAngle = 0 };
        var spike = new Detection(2, 2000, 10, 60.003, 19);

        Assert.Equal(
            [RejectReason.Phantom, RejectReason.None], Judge(bright with { Traits = DetectionTraits.SmUnsaturated }, spike));
        Assert.Equal([RejectReason.CosmicRay, RejectReason.None], Judge(bright with { AfMag = 21 }, spike));
        Assert.Equal([RejectReason.None, RejectReason.BrightSource],
            Judge(bright with { Traits = DetectionTraits.SmSaturated, AfMag = 9.4f }, spike));
        Assert.Equal([RejectReason.None], Judge(bright with { Mag = 10.5f, Traits = DetectionTraits.SmUnsaturated }));
    }

    [Fact]
    public void Bad_attitude_and_the_keep_list_hold_under_any_profile_and_leave_invalid_rows_alone()
    {
        Detection[] run = [.. new[] { 0.5, 1, 2.5, 4, 5, 5.5, 7.5 }.Select((time, i) => new Detection(i, time, 10, 60))];
        run[3].Verdict = RejectReason.Invalid;

        new SpuriousClassifier(Profiles.Generic, null, [2, 3], [(7, 8), (2, 3), (1, 5)]).Classify(run);

        Assert.Equal(
            ["", "attitude", "", "invalid", "attitude", "", "attitude"], run.Select(detection => detection.Verdict.Word()));
        Assert.Equal(2, Assert.Single(run, detection => detection.Has(DetectionTraits.Kept)).TransitId);
    }

    [Fact]
    public void The_keep_list_overrides_every_module()
    {
        var (run, _, simulation) = Observe(new() { Sky = "spurious", Detections = 5000 });

        new SpuriousClassifier(new(), SpikeRegions.BuiltIn, [.. run.Select(d => d.TransitId).Order()], simulation.BadAttitude)
            .Classify(run);

        Assert.All(run, detection => Assert.Equal(RejectReason.None, detection.Verdict));
    }

    [Fact]
    public void Modules_that_lack_their_columns_are_named()
    {
        var classifier = new SpuriousClassifier(new(), Regions, [], []);

        Assert.Equal(["phantom", "cosmic_ray", "odd_profile", "attitude"],
            classifier.SkippedModules(OptionalColumns.Mag | OptionalColumns.ScanAngle));
        Assert.Contains("bright_source", classifier.SkippedModules(OptionalColumns.Mag));
        Assert.Equal(7, new SpuriousClassifier(Profiles.Generic, Regions, [], []).SkippedModules((OptionalColumns)511).Count);
    }

    [Fact]
    public void Every_simulated_kind_gets_its_own_reason()
    {
        var (run, truths, simulation) = Observe(new() { Sky = "spurious", Seed = 5 });

        new SpuriousClassifier(new(), SpikeRegions.BuiltIn, [], simulation.BadAttitude).Classify(run);

        var byKind = truths.Zip(run).ToLookup(pair => pair.First.Kind, pair => pair.Second);
        var spuriousKinds = Enum.GetValues<DetectionKind>()
            .Where(kind => kind >= DetectionKind.BrightSource && kind != DetectionKind.False);
        Assert.All(spuriousKinds, kind =>
            Assert.InRange(byKind[kind].Average(detection => detection.Verdict.ToString() == kind.ToString() ? 1.0 : 0), 0.8, 1));
        Assert.InRange(byKind[DetectionKind.VeryBrightSource].Average(detection => detection.IsSuspect ? 1.0 : 0), 0.9, 1);
        Assert.InRange(byKind[DetectionKind.Real].Average(d => d.Verdict == RejectReason.None || d.IsSuspect ? 0 : 1.0), 0, 2e-4);
        Assert.All(byKind[DetectionKind.Double], detection => Assert.Equal(RejectReason.None, detection.Verdict));
    }

    [Fact]
    public void Any_part_of_a_run_with_its_context_gets_the_verdicts_of_the_whole()
    {
        var (raw, _, _) = Observe(new() { Sky = "demo", Detections = 30_000 });
        var classifier = new SpuriousClassifier(new(), SpikeRegions.BuiltIn, [], []);
        var (whole, random) = (raw.ToArray(), new Random(1));
        classifier.Classify(whole);
        for (int trial = 0; trial < 60; trial++)
        {
            int from = random.Next(raw.Length - 300), to = from + random.Next(1, 300);
            double margin = SpuriousClassifier.ContextSeconds * Second;
            Detection[] before = [.. raw[..from].Where(d => d.Time >= raw[from].Time - margin && classifier.IsContext(d))];
            Detection[] part = [.. before, .. raw[from..to], .. raw[to..].TakeWhile(d => d.Time <= raw[to].Time + margin)
                .Where(d => classifier.IsContext(d))];

            classifier.Classify(part);

            Assert.Equal(whole[from..to].Select(d => d.Verdict), part.Skip(before.Length).Take(to - from).Select(d => d.Verdict));
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(359.99, -61)]
    [InlineData(123, 89.99)]
    public void The_neighbour_search_finds_what_brute_force_does_and_nothing_twice(double ra, double dec)
    {
        var (plane, random) = (TangentPlane.At(ra, dec), new Random(2));
        Detection[] run = [.. Enumerable.Range(0, 3000).Select(i =>
        {
            var place = plane.DirectionAt(300 * random.NextDouble() - 150, 300 * random.NextDouble() - 150).ToRaDec();
            return new Detection(i, 2000 + i * 0.07 * Second, place.Ra, place.Dec);
        })];
        using var neighbours = new Neighbours(run.Length);
        for (int source = 0; source < run.Length; source += 23)
        {
            double reach = 2 + 90 * random.NextDouble();
            bool IsNear(int i) => run[i].Direction.ArcsecTo(run[source].Direction) <= reach;

            Assert.Equal(
                Enumerable.Range(0, run.Length).Where(i => i != source && Math.Abs(i - source) * 0.07 <= 45 && IsNear(i)),
                neighbours.Around(run, source, reach).ToArray().Where(IsNear).Order());
        }
    }

    [Fact]
    public void A_pile_of_bright_detections_on_one_spot_in_one_scan_is_refused_with_the_limit()
    {
        Detection[] pile = [.. Enumerable.Range(0, 20_000).Select(i => new Detection(i, 2000, 10, 60, 12) { ScanAngle = 0 })];

        Assert.Contains("limit is 500", Assert.Throws<EngineException>(() => Judge(pile)).Message);
    }

    internal static (Detection[] Run, Truth[] Truths, Simulation Simulation) Observe(SimulationRequest request)
    {
        var simulation = new Simulation(request);
        var sky = simulation.Whole();
        var (run, truths) = (sky.Detections.ToArray(), sky.Truths.ToArray());
        Array.Sort(run, truths, Comparer<Detection>.Create(Detection.CompareByTime));
        return (run, truths, simulation);
    }

    private static RejectReason[] Judge(params Detection[] run)
    {
        new SpuriousClassifier(new(), Regions, [], []).Classify(run);
        return Array.ConvertAll(run, detection => detection.Verdict);
    }
}
