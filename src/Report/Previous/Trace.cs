namespace Gaia.Xm.Report;

/// <summary>A present source that is near an earlier one, or holds some of its transits.</summary>
internal readonly record struct Neighbour(long EarlierId, TracedSource Present, int SharedTransits);

/// <summary>An earlier source, with the number of its transits, and its neighbours in the order of their identifiers.</summary>
/// <param name="Persists">A present source has its identifier, wherever that lies.</param>
internal readonly record struct Trace(TracedSource Earlier, Neighbour[] Neighbours, bool Persists);
