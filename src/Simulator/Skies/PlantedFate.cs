namespace Gaia.Xm.Simulator;

/// <summary>What a cross-match should make of an entry of a flawed catalogue, or of a star that it lacks.</summary>
internal enum PlantedFate : byte
{
    Persisting,
    Merged,
    Split,
    Deleted,
    Unmatched,

    /// <summary>A star with no entry, which should become a new source.</summary>
    Missing,
}
