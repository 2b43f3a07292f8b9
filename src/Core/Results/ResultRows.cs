namespace Gaia.Xm.Core;

/// <summary>The <c>status</c> of a source. The numbers are stored, so they never change.</summary>
public enum SourceStatus : byte
{
    Persisting = 0,
    New = 1,
    Merged = 2,
    Split = 3,
}

/// <summary>The <c>fate</c> of a catalogue source that does not persist. The numbers are stored, so they never change.</summary>
public enum Fate : byte
{
    Merged = 0,
    Split = 1,

    /// <summary>Lost in the assignment.</summary>
    Deleted = 2,

    /// <summary>No detection within reach.</summary>
    Unmatched = 3,
}

/// <summary>A row of <c>sources</c>.</summary>
public record struct SolvedSource
{
    public Source Source;

    /// <summary>Low-priority detections included.</summary>
    public int MatchedTransits;

    public SourceStatus Status;

    /// <summary>Of its cluster. Where the solution is the catalogue's, the correlations are not known.</summary>
    public FitQuality Quality;
}

/// <summary>A row of <c>lineage</c>.</summary>
public record struct Lineage
{
    public long OldSourceId;

    /// <summary>0 where there is none.</summary>
    public long NewSourceId;

    public Fate Fate;
}

/// <summary>A row of <c>matches</c>, less its source, which its place tells.</summary>
public record struct Match
{
    public long TransitId;

    /// <summary>From the source propagated to the detection's time, in hundredths of a mas.</summary>
    public int DistanceCentiMas;

    /// <summary>Other sources of the result within the ambiguity radius, up to 255.</summary>
    public byte Ambiguous;

    /// <summary>Catalogue sources within the group's radius, up to 255.</summary>
    public byte Candidates;

    public bool LowPriority;

    /// <summary>It is better explained as two neighbours at once, and entered no fit.</summary>
    public bool Blended;

    /// <summary>The chance that the detection is its source's, in thousandths.</summary>
    public short ProbabilityPerMille;

    /// <summary>The detection's, kept here so that photometry need not look it up.</summary>
    [Experimental("GaiaXmInternal")]
    public float Mag;

    [Experimental("GaiaXmInternal")]
    public Band Band;

    public readonly double DistanceMas => DistanceCentiMas / 100.0;

    public readonly double Probability => ProbabilityPerMille / 1000.0;
}

/// <summary>A row of <c>rejected</c>.</summary>
public record struct Rejection
{
    public long TransitId;
    public RejectReason Reason;
}
