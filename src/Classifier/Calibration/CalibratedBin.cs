namespace Gaia.Xm.Classifier;

/// <summary>What the calibration found for the sources of one magnitude bin.</summary>
/// <param name="Cells">The cells of the <see cref="OffsetGrid"/> that make up the region.</param>
/// <param name="TooLittleData">The region, if there is one, is borrowed from another bin.</param>
/// <param name="Finding">The same in words.</param>
[Experimental("GaiaXmInternal")]
public sealed record CalibratedBin(DensityMap Map, bool[] Cells, MagRange DetectionMag, bool TooLittleData, string Finding)
{
    internal SpikeRegion Region { get; } = new(Map.SourceMag, DetectionMag, OffsetGrid.Cover(Cells), Finding);

    /// <summary>As in "spikes of G 10 to 11".</summary>
    public string Title => (Map.Ghosts ? "ghosts" : "spikes") + (Map.SourceMag.Brightest < 0
        ? FormattableString.Invariant($" of G < {Map.SourceMag.Faintest}")
        : FormattableString.Invariant($" of G {Map.SourceMag.Brightest} to {Map.SourceMag.Faintest}"));
}
