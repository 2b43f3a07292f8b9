using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Makes the spurious detections of Torra et al. (2021), Sect. 3, at about the rates of its Table 1.</summary>
internal sealed class Artefacts(Dice dice, Recorder recorder, SpikeModel spikes, (double Start, double End)[] badAttitude)
{
    /// <summary>For each real detection.</summary>
    private const double OddShare = 0.062, CosmicRayShare = 3e-5, PhantomShare = 3e-5, PlanetShare = 3.5e-4;

    /// <summary>For each spike detection of a very bright source.</summary>
    private const double GhostShare = 0.1;

    private const double ExtendedShare = 0.001, ClosePairShare = 0.01, StrayArcsec = 40, BadAttitudeArcsec = 2;
    private const int FewestOfAKind = 5, DetectionsPerPlanetTransit = 30;

    private static readonly Look[] OddLooks = [Look.Hump, Look.Noise, Look.Slope, Look.Edge];

    private readonly double[] badStarts = Array.ConvertAll(badAttitude, period => period.Start);

    /// <summary>How a real object looks in all its windows.</summary>
    public Look DrawLook(double mag) =>
        mag > 17 && dice.Chance(ExtendedShare) ? Look.Hump : dice.Chance(ClosePairShare) ? Look.ClosePair : Look.Point;

    /// <summary>If the attitude is bad, records the star in the wrong place and gives true.</summary>
    public bool Spoils(in Passage passage, double mag)
    {
        int period = ~Array.BinarySearch(badStarts, passage.Transit.Time) - 1;
        bool bad = period >= 0 && passage.Transit.Time <= badAttitude[period].End;
        if (bad)
        {
            Add(passage, (BadAttitudeArcsec * dice.Normal(), BadAttitudeArcsec * dice.Normal()), mag, DetectionKind.Attitude);
        }

        return bad;
    }

    /// <summary>What comes with one transit of a star: its spikes and ghosts, and its share of the strays in the field.</summary>
    public void AddAround(in Passage passage, double mag)
    {
        var kind = mag < SpikeModel.VeryBrightMag ? DetectionKind.VeryBrightSource : DetectionKind.BrightSource;
        for (int left = mag < SpikeModel.BrightMag ? dice.Round(SpikeModel.CountAt(mag)) : 0; left > 0; left--)
        {
            Add(passage, spikes.DrawOffset(dice, mag), spikes.DrawMag(dice, mag), kind);
            if (kind == DetectionKind.VeryBrightSource && dice.Chance(GhostShare))
            {
                var ghost = (40 + 8 * dice.Normal(), -25 + 4 * dice.Normal());
                Add(passage.InOtherTelescope(), ghost, spikes.DrawMag(dice, mag), kind);
            }
        }

        if (dice.Chance(OddShare))
        {
            Add(passage, Stray(), dice.Uniform(18.5, Populations.LimitMag), DetectionKind.OddProfile,
                OddLooks[(int)dice.Uniform(0, OddLooks.Length)]);
        }

        AddFlashes(passage, dice.Chance(CosmicRayShare), dice.Chance(PhantomShare));
    }

    /// <summary>
    /// The planets of a sky of so many detections, and enough cosmic rays and phantoms for a small sky to have some.
    /// </summary>
    public void AddRareKinds(Vector3D place, long detections)
    {
        foreach (var transit in FieldBuilder.UsableTransits(place, []).Take(FewestOfAKind))
        {
            AddFlashes(new(transit, place), cosmicRay: true, phantom: true);
        }

        var passages = PlanetPassages.All;
        int wanted = (int)Math.Max(2 * DetectionsPerPlanetTransit, PlanetShare * detections);
        int visits = Math.Min(passages.Count, wanted / DetectionsPerPlanetTransit), first = (int)dice.Uniform(0, passages.Count);
        for (int i = 0; i < wanted; i++)
        {
            var (planet, passage) = passages[(first + i % visits * passages.Count / visits) % passages.Count];
            double spread = planet >= Planet.Uranus ? 8 : 20;
            Add(passage, (1.5 * spread * dice.Normal(), spread * dice.Normal()), dice.Uniform(13, Populations.LimitMag),
                DetectionKind.Planet);
        }
    }

    private void AddFlashes(in Passage passage, bool cosmicRay, bool phantom)
    {
        if (cosmicRay)
        {
            Add(passage, Stray(), dice.Uniform(12, 18), DetectionKind.CosmicRay);
        }

        if (phantom)
        {
            Add(passage, Stray(), dice.Uniform(7, 9.9), DetectionKind.Phantom);
        }
    }

    private (double, double) Stray() => dice.Around(StrayArcsec * Math.Sqrt(dice.Uniform()));

    private void Add(in Passage passage, (double Al, double Ac) offset, double mag, DetectionKind kind, Look look = Look.Point) =>
        recorder.Add(passage, offset.Al, offset.Ac, mag, new(0, kind), look);
}
