using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Adds a star, or a few, at a place.</summary>
internal delegate void Population(FieldBuilder field, Vector3D place);

/// <summary>The kinds of star that the named skies are made of.</summary>
internal static class Populations
{
    public const double LimitMag = 20.7;

    /// <summary>The natural logarithm of the share of stars brighter than a magnitude: 8% at 16, 1% at 13, 0.08% at 10.</summary>
    private static readonly (double Mag, double LogShare)[] Counts =
        [(LimitMag, 0), (16, -2.5), (13, -4.6), (10, -7.1), (6, -11.7), (3, -16)];

    public static void Ordinary(FieldBuilder field, Vector3D place) => field.Add(new(Draw(field, place)));

    public static void LongTailed(FieldBuilder field, Vector3D place) => field.Add(new(Draw(field, place), LongTailed: true));

    public static void UnseenIfBright(FieldBuilder field, Vector3D place)
    {
        var source = Draw(field, place);
        field.Add(new(source, Unseen: source.Mag < SpikeModel.BrightMag));
    }

    /// <summary>From 0.6″ a year to Barnard's star's 10.4″.</summary>
    public static void Mover(FieldBuilder field, Vector3D place) =>
        field.Add(new(SetMoving(Draw(field, place), field.Dice.LogUniform(600, 10_400), field.Dice)));

    /// <summary>The source with that motion in any direction, and the parallax of a likely space velocity.</summary>
    public static Source SetMoving(Source source, double masPerYear, Dice dice)
    {
        const double KmPerSecondPerAuPerYear = 4.74, NearestMas = 770;
        (source.PmRa, source.PmDec) = dice.Around(masPerYear);
        source.Parallax = Math.Min(NearestMas, KmPerSecondPerAuPerYear * masPerYear / dice.Uniform(50, 200));
        return source;
    }

    /// <summary>Two stars 0.3 to 1″ apart that move together.</summary>
    public static void Pair(FieldBuilder field, Vector3D place)
    {
        var primary = Draw(field, place);
        var companion = field.Beside(primary, field.Dice.Around(field.Dice.Uniform(0.3, 1)));
        companion.Mag = Math.Min(LimitMag, primary.Mag + field.Dice.Uniform(0, 2));
        field.Add(new(primary));
        field.Add(new(companion));
    }

    /// <summary>Three in four pulsate by 0.3 to 2 mag either way; the rest erupt once, by 3 to 7 mag.</summary>
    public static void Variable(FieldBuilder field, Vector3D place)
    {
        var dice = field.Dice;
        double epoch = dice.Uniform(ScanningLaw.Start, ScanningLaw.End - 200);
        var (light, mag) = dice.Chance(0.75)
            ? (new LightCurve(dice.Uniform(0.3, 2), dice.LogUniform(0.3, 400), epoch, IsNova: false), dice.Uniform(14, 18.5))
            : (new LightCurve(dice.Uniform(3, 7), dice.Uniform(30, 200), epoch, IsNova: true), dice.Uniform(18, 20.5));
        field.Add(new(Draw(field, place) with { Mag = mag }, light));
    }

    /// <summary>Every magnitude with spikes in about the numbers that give each as many spurious detections.</summary>
    public static void Bright(FieldBuilder field, Vector3D place) =>
        field.Add(new(Draw(field, place) with { Mag = 16 + 1.8 * PortableMath.Log(field.Dice.Uniform(0.0005, 1)) }));

    /// <summary>A star of the field: distant, and slow.</summary>
    public static Source Draw(FieldBuilder field, Vector3D place)
    {
        var dice = field.Dice;
        return field.NewSource(place) with
        {
            Mag = Math.Round(DrawMag(dice), 3),
            PmRa = Math.Round(7 * dice.Normal(), 3),
            PmDec = Math.Round(7 * dice.Normal(), 3),
            Parallax = Math.Round(dice.LogUniform(0.1, 3), 3),
        };
    }

    private static double DrawMag(Dice dice)
    {
        double logShare = PortableMath.Log(1 - dice.Uniform());
        for (int i = 1; i < Counts.Length; i++)
        {
            var (faint, bright) = (Counts[i - 1], Counts[i]);
            if (logShare > bright.LogShare)
            {
                return faint.Mag + (bright.Mag - faint.Mag) * (logShare - faint.LogShare) / (bright.LogShare - faint.LogShare);
            }
        }

        return Counts[^1].Mag;
    }
}
