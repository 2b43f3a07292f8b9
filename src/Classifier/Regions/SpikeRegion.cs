namespace Gaia.Xm.Classifier;

/// <summary>Magnitudes from <paramref name="Brightest"/> up to, but without, <paramref name="Faintest"/>.</summary>
internal readonly record struct MagRange(double Brightest, double Faintest)
{
    public bool Holds(double mag) => mag >= Brightest && mag < Faintest;
}

/// <summary>A rectangle of offsets from a bright source, in arcseconds along and across scan.</summary>
internal readonly record struct Box(double AlFrom, double AlTo, double AcFrom, double AcTo)
{
    /// <summary>The distance of the furthest corner.</summary>
    public double ReachArcsec =>
        Math.Sqrt(Math.Max(AlFrom * AlFrom, AlTo * AlTo) + Math.Max(AcFrom * AcFrom, AcTo * AcTo));

    public bool Holds(double al, double ac) => ac >= AcFrom && ac < AcTo && al >= AlFrom && al < AlTo;
}

/// <summary>Where, and at what magnitudes, the sources of one magnitude bin cause spurious detections.</summary>
/// <param name="Note">What the calibration found, for the reader of the file.</param>
internal sealed record SpikeRegion(MagRange SourceMag, MagRange DetectionMag, Box[] Boxes, string Note = "")
{
    public double ReachArcsec { get; } = ReachOf(Boxes);

    public bool Holds(double al, double ac)
    {
        foreach (ref readonly var box in Boxes.AsSpan())
        {
            if (box.Holds(al, ac))
            {
                return true;
            }
        }

        return false;
    }

    private static double ReachOf(Box[] boxes)
    {
        double reach = 0;
        foreach (var box in boxes)
        {
            reach = Math.Max(reach, box.ReachArcsec);
        }

        return reach;
    }
}
