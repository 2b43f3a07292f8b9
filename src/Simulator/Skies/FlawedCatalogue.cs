using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>
/// Stars whose catalogue entries have the faults that Torra et al. (2021), Sect. 6, put right. Each needs 12″ of empty sky
/// round it.
/// </summary>
internal static class FlawedCatalogue
{
    public static void Add(FieldBuilder field, Vector3D place)
    {
        // Too faint for spikes or doubles, so that nothing but the flaw decides the fate.
        var star = Populations.Draw(field, place) with { Mag = Math.Round(field.Dice.Uniform(16.5, 19), 3) };
        switch (field.Dice.Uniform())
        {
            case < 0.06:
                field.Observe(new(star));
                field.Sky.Fates.Add((star.SourceId, PlantedFate.Missing));
                break;
            case < 0.09:
                Fragments(field, star);
                break;
            case < 0.12:
                Blend(field, star);
                break;
            case < 0.14:
                field.List(star, PlantedFate.Unmatched);
                break;
            case < 0.16:
                field.Add(new(star));
                var duplicate = Motionless(field.Beside(star, field.Dice.Around(1.5)));
                field.List(duplicate with { Mag = star.Mag - 3 }, PlantedFate.Deleted);
                break;
            default:
                Populations.Ordinary(field, place);
                break;
        }
    }

    /// <summary>One star listed twice.</summary>
    private static void Fragments(FieldBuilder field, Source star)
    {
        var (east, north) = field.Dice.Around(0.15);
        field.Observe(new(star));
        field.List(Motionless(field.Beside(star, (east, north))), PlantedFate.Merged);
        field.List(Motionless(field.Beside(star, (-east, -north))), PlantedFate.Merged);
    }

    /// <summary>Two stars listed as one, between them.</summary>
    private static void Blend(FieldBuilder field, Source entry)
    {
        var (east, north) = field.Dice.Around(field.Dice.Uniform(0.55, 0.7));
        field.Observe(new(field.Beside(entry, (east, north))));
        field.Observe(new(field.Beside(entry, (-east, -north))));
        field.List(Motionless(entry), PlantedFate.Split);
    }

    private static Source Motionless(Source source) =>
        source with { PmRa = double.NaN, PmDec = double.NaN, Parallax = double.NaN };
}
