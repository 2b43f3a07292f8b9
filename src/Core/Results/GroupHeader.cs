namespace Gaia.Xm.Core;

/// <summary>How a group was made, and how many rows it has in each list of its <see cref="Solution"/>.</summary>
[Experimental("GaiaXmInternal")]
public record struct GroupHeader
{
    public int Candidates, Sources, Matches, Rejected, Lineage;

    /// <summary>0 for a batch of detections that were rejected before grouping, which is no group.</summary>
    public float RadiusArcsec;

    /// <summary>How many times the group went to a coarser cell.</summary>
    public byte Deferrals;

    public bool Cropped;

    /// <summary>
    /// The cell, or the part of one, in which it closed. With its earliest sound detection, this names and orders it.
    /// </summary>
    public int Place;

    public double FirstTime;
    public long FirstTransitId;

    /// <summary>For a fast star: the sources of other groups that it joins.</summary>
    public int Pieces;

    public readonly bool IsGroup => RadiusArcsec > 0;
}
