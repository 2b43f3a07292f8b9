using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>The ledger's account of the segments that are being ingested in parts.</summary>
internal sealed class WaitingParts
{
    /// <summary>Oldest first.</summary>
    public PartStored[] All { get; set; } = [];

    public IEnumerable<Batch> Batches => All.SelectMany(part => part.Batches);

    /// <summary>The parts of one segment, if that with this token is the latest of them; else none.</summary>
    public PartStored[] EndingIn(long token) =>
        All.GroupBy(part => part.Group).FirstOrDefault(group => group.Last().Token == token)?.ToArray() ?? [];

    /// <returns>Those that it replaces.</returns>
    public PartStored[] Add(PartStored part)
    {
        var replaced = Array.FindAll(All, old => (old.Group, old.Part) == (part.Group, part.Part));
        All = [.. All.Except(replaced), part];
        return replaced;
    }

    public PartStored[] Take(long token)
    {
        var taken = EndingIn(token);
        All = [.. All.Except(taken)];
        return taken;
    }
}
