using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>A sky with known truth, as Gaia or a camera would see it. It is made field by field, in bounded memory.</summary>
internal sealed class Simulation
{
    /// <summary>One scan of every so many fields has a bad attitude: 0.2% of the detections, as in the paper's Table 1.</summary>
    private const int FieldsPerBadScan = 18;
    private const double BadScanHalfDays = 60 / MissionTime.SecondsPerDay;

    private readonly SimulationRequest request;
    private readonly FieldPlan[] plans;

    /// <exception cref="InputException">There is no such sky, or it cannot have so many detections.</exception>
    public Simulation(SimulationRequest request)
    {
        this.request = request;
        HasSpurious = request.Spurious || (request.Catalogue is null && NamedSkies.HasSpurious(request.Sky));
        HasFlaws = request.Catalogue is null && NamedSkies.HasFlaws(request.Sky);
        Imaging = request.Catalogue is null ? ImagingSkies.Named(request.Sky) : null;
        plans = request.Catalogue is { } stars
            ? CatalogueSky.Plan(stars)
            : NamedSkies.Plan(request with { Spurious = HasSpurious });
        var spoilt = plans.Where((_, index) => index % FieldsPerBadScan == 0);
        BadAttitude = HasSpurious ? [.. spoilt.SelectMany(BadScanOf).Order()] : [];
    }

    /// <summary>Null where Gaia observes.</summary>
    public ImagingSurvey? Imaging { get; }

    /// <summary>Whether there are Gaia's spurious detections, and the columns that reveal them.</summary>
    public bool HasSpurious { get; }

    /// <summary>Whether the catalogue differs from the stars.</summary>
    public bool HasFlaws { get; }

    public (double Start, double End)[] BadAttitude { get; }

    public int FieldCount => plans.Length;

    /// <summary>A whole sky, in memory.</summary>
    public static SimulatedSky Run(SimulationRequest request) => new Simulation(request).Whole();

    public SimulatedSky Whole()
    {
        var whole = new SimulatedSky();
        foreach (var field in Fields())
        {
            whole.Append(field);
        }

        return whole;
    }

    public IEnumerable<SimulatedSky> Fields(int threads = 1) => Enumerable.Range(0, FieldCount).MapInOrder(threads, Field);

    /// <summary>Any field, on any thread, in any order.</summary>
    public SimulatedSky Field(int index)
    {
        var (plan, dice) = (plans[index], new Dice(request.Seed, index));
        using var recorder = new Recorder(dice, HasSpurious, plan.Capacity);
        var artefacts = HasSpurious ? new Artefacts(dice, recorder, request.Spikes, BadAttitude) : null;
        plan.Fill(new FieldBuilder(index, dice, recorder, artefacts));
        if (index == 0)
        {
            artefacts?.AddRareKinds(plan.Centre, request.ExpectedDetections);
        }

        return recorder.Finish(plan.Colour);
    }

    private IEnumerable<(double Start, double End)> BadScanOf(FieldPlan plan)
    {
        var transits = FieldBuilder.UsableTransits(plan.Centre, []);
        double time = transits.Count > 0 ? transits[(int)(Hashing.Mix(request.Seed) % (ulong)transits.Count)].Time : double.NaN;
        return double.IsNaN(time) ? [] : [(Math.Round(time - BadScanHalfDays, 6), Math.Round(time + BadScanHalfDays, 6))];
    }
}
