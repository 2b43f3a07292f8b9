namespace Gaia.Xm.Core;

/// <summary>A setting that bounds the work on one group. The numbers are stored, so they never change.</summary>
[Experimental("GaiaXmInternal")]
public enum Limit : byte
{
    None = 0,
    GroupSize = 1,
    Crowding = 2,
    ClusteringSteps = 3,
    Edr3Size = 4,
    ResolverSteps = 5,
}

/// <summary>A group past a limit, whose detections are rejected as unsolved. Its place is that of the earliest.</summary>
[Experimental("GaiaXmInternal")]
public record struct UnsolvedGroup(double Ra, double Dec, int Detections, Limit Limit)
{
    public double Ra = Ra, Dec = Dec;
    public int Detections = Detections;
    public Limit Limit = Limit;

    public readonly string Setting => Limit switch
    {
        Limit.GroupSize => "match.max_group_detections",
        Limit.Crowding => "clustering.max_crowding",
        Limit.ClusteringSteps => "clustering.max_steps",
        Limit.Edr3Size => "edr3.max_detections",
        _ => "resolver.max_steps",
    };

    public readonly string Warning => FormattableString.Invariant(
        $"A group of {Detections} detections at ra {Ra:F5}, dec {Dec:F5} is past the limit {Setting}, ")
        + "and is rejected as unsolved. Check their positions, errors and times; "
        + "or raise the limit with --set, in a workspace through `gaia-xm replay`.";
}
