namespace Gaia.Xm.Core;

/// <summary>What was learnt from the surveys' own repeats, and the settings that follow from it.</summary>
[Experimental("GaiaXmInternal")]
public sealed record Findings
{
    private static readonly Dictionary<string, string> None = [];

    /// <summary>The profiles of the surveys that there are, the leading one first.</summary>
    public IReadOnlyList<string> Profiles { get; init; } = [];

    /// <summary>Every setting in force.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = None;

    /// <summary>Those of them that were learnt.</summary>
    public IReadOnlyDictionary<string, string> Learnt { get; init; } = None;

    /// <summary>
    /// The detections that were looked at, and those of them that repeat a star; 0 if they were too few to learn from.
    /// </summary>
    public int Sampled { get; init; }

    public int Repeats { get; init; }

    public ErrorBin[] Errors { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The scatter of some repeats whose rows say much the same of their errors.</summary>
[Experimental("GaiaXmInternal")]
public record struct ErrorBin
{
    public Band Band;

    /// <summary>
    /// The median of what <see cref="From"/> names: a stated error in mas, a magnitude's error, or a magnitude.
    /// </summary>
    public float Value;

    /// <summary>
    /// In each coordinate: what the rows and the profile say, what the repeats show, and what the learnt law gives.
    /// </summary>
    public float StatedMas, MeasuredMas, LawMas;

    public int Count;

    public SurveyKind Survey;

    public ErrorBasis From;
}
