namespace Gaia.Xm.Core;

/// <summary>Torra et al. (2021), Sect. 3: spurious detections.</summary>
public sealed record ClassifierSettings
{
    [Setting("Look for spurious detections. The modules are made for Gaia.")]
    public bool Enabled { get; init; } = true;
}
