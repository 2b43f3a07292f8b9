using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>The detections round the sources of one magnitude bin, stacked as in Figs. 2 and 3 of Torra et al. (2021).</summary>
/// <param name="Ghosts">The map is of the other telescope.</param>
/// <param name="Steps">How many cells it reaches to each side.</param>
[Experimental("GaiaXmInternal")]
public sealed record DensityMap(MagRange SourceMag, bool Ghosts, int Steps)
{
    public const int MagLayers = 120;
    public const double LayerMag = 0.25;

    // Every sum is of whole numbers, so the order of the additions changes nothing.
    private long centiMags;

    /// <summary>For each cell of the <see cref="OffsetGrid"/>, the detections that recur on the sky: stars.</summary>
    public double[] Recurring { get; } = new double[OffsetGrid.Cells];

    /// <summary>For each cell, the other detections.</summary>
    public double[] Passing { get; } = new double[OffsetGrid.Cells];

    /// <summary>By magnitude, the passing detections in a provisional region.</summary>
    public double[] MagsInRegion { get; } = new double[MagLayers];

    /// <summary>By magnitude, all the other detections.</summary>
    public double[] MagsInField { get; } = new double[MagLayers];

    /// <summary>How many detections of sources were stacked on.</summary>
    public long Transits { get; private set; }

    public double MeanSourceMag => centiMags / 100.0 / Transits;

    public double ReachArcsec => OffsetGrid.Edge(OffsetGrid.Half + Steps);

    internal void AddSource(double mag) => (Transits, centiMags) = (Transits + 1, centiMags + (long)Math.Round(mag * 100));

    /// <summary>The cell of an offset, or −1 beyond the map's reach.</summary>
    internal int CellOf(double al, double ac) =>
        Math.Max(Math.Abs(al), Math.Abs(ac)) < ReachArcsec ? OffsetGrid.CellOf(al, ac) : -1;

    public void Add(int cell, in Detection detection, bool inRegion)
    {
        bool recurs = detection.Has(DetectionTraits.Kept);
        (recurs ? Recurring : Passing)[cell]++;
        (inRegion && !recurs ? MagsInRegion : MagsInField)[(int)Math.Clamp(detection.Mag / LayerMag, 0, MagLayers - 1)]++;
    }
}
