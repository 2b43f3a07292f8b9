namespace Gaia.Xm.Core;

/// <summary>Torra et al. (2021), Sect. 3: two detections of one star in one scan.</summary>
public sealed record DoubleSettings
{
    [Setting("Pair double detections.")]
    public bool Enabled { get; init; } = true;
}
