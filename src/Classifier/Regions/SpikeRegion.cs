namespace Gaia.Xm.Classifier;

/// <summary>Magnitudes from <paramref name="Brightest"/> up to, but without, <paramref name="Faintest"/>.</summary>
[Experimental("GaiaXmInternal")]
public readonly record struct MagRange(double Brightest, double Faintest)
{
    internal bool Holds(double mag) => mag >= Brightest && mag < Faintest;
}

/// <summary>A rectangle of offsets from a bright source, in arcseconds along and across scan.</summary>
internal readonly record struct OffsetBox(double AlFrom, double AlTo, double AcFrom, double AcTo)
{
    public double Area => (AlTo - AlFrom) * (AcTo - AcFrom);

    public (double Al, double Ac) Centre => ((AlFrom + AlTo) / 2, (AcFrom + AcTo) / 2);

    public double AlReach => Math.Max(-AlFrom, AlTo);

    public double AcReach => Math.Max(-AcFrom, AcTo);

    /// <summary>The distance of the furthest corner.</summary>
    public double ReachArcsec => Math.Sqrt(AlReach * AlReach + AcReach * AcReach);

    public bool Holds(double al, double ac) => ac >= AcFrom && ac < AcTo && al >= AlFrom && al < AlTo;
}

/// <summary>Where, and at what magnitudes, the sources of one magnitude bin cause spurious detections.</summary>
/// <param name="Note">What the calibration found, for the reader of the file.</param>
internal sealed record SpikeRegion(MagRange SourceMag, MagRange DetectionMag, OffsetBox[] Boxes, string Note = "")
{
    /// <summary>
    /// No box is further than this from both axes at once, which rules out most offsets without a look at the boxes.
    /// </summary>
    private readonly double waistArcsec = Greatest(Boxes, box => Math.Min(box.AlReach, box.AcReach));

    public double ReachArcsec { get; } = Greatest(Boxes, box => box.ReachArcsec);

    public bool Holds(double al, double ac)
    {
        if (Math.Abs(al) > waistArcsec && Math.Abs(ac) > waistArcsec)
        {
            return false;
        }

        foreach (ref readonly var box in Boxes.AsSpan())
        {
            if (box.Holds(al, ac))
            {
                return true;
            }
        }

        return false;
    }

    private static double Greatest(OffsetBox[] boxes, Func<OffsetBox, double> measure)
    {
        double greatest = 0;
        foreach (var box in boxes)
        {
            greatest = Math.Max(greatest, measure(box));
        }

        return greatest;
    }
}
