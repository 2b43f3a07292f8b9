namespace Gaia.Xm.Core;

/// <summary>The words that the result tables use.</summary>
[Experimental("GaiaXmInternal")]
public static class ResultWords
{
    public static readonly string[] Reasons =
    [
        "", "bright_source", "very_bright_source", "phantom", "cosmic_ray", "planet", "odd_profile", "attitude",
        "cluster", "invalid", "non_detection", "unsolved",
    ];

    public static readonly string[] Statuses = ["persisting", "new", "merged", "split"];
    public static readonly string[] Fates = ["merged", "split", "deleted", "unmatched"];
    public static readonly string[] Solutions = ["catalogue", "cluster"];

    public static string Word(this RejectReason reason) => Reasons[(int)reason];

    public static string Word(this SourceStatus status) => Statuses[(int)status];

    internal static string Word(this Fate fate) => Fates[(int)fate];
}
