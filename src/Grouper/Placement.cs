namespace Gaia.Xm.Grouper;

/// <summary>Where one detection is going.</summary>
internal struct Placement
{
    public const int Rejected = -1, Deferred = -2;

    /// <summary>The index of its closed group, or one of the constants.</summary>
    public int Group;

    public byte Links, CropSteps;

    /// <summary>Something that this cell cannot see or settle might link to it.</summary>
    public bool Exposed;
}
