namespace Gaia.Xm.Core;

/// <summary>Torra et al. (2021), Sect. 6: cluster-source assignment.</summary>
public sealed record ResolverSettings
{
    [Setting("A catalogue source nearer than this to a cluster is its candidate, and may merge or split.", 0.001, 120)]
    public double LinkRadiusArcsec { get; init; } = 1.5;

    [Setting("A cluster takes over a source's identifier only if it is nearer than this.", 0.001, 120)]
    public double AssignRadiusArcsec { get; init; } = 1;

    [Setting("A source merges only if its magnitude differs from the cluster's by less than this. "
        + "A missing magnitude passes.", 0, 100)]
    public double MergeMagnitudes { get; init; } = 1;

    [Setting("A source splits only among clusters that each hold more than this share of the detections linked to it.", 0, 1)]
    public double SplitShare { get; init; } = 0.2;

    [Setting("Other sources this near a detection make its match ambiguous.", 0, 120)]
    public double AmbiguityRadiusArcsec { get; init; } = 1.5;

    [Setting("A group that needs more steps, each about one distance, stops the cycle rather than hang it.", 1000)]
    public double MaxSteps { get; init; } = 1e9;

    [Setting("Added in quadrature to a catalogue source's own errors. Within four such errors it may still be assigned.", 0, 1e5)]
    public double CatalogueErrorMas { get; init; }
}
