using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>What to simulate. The same request always gives the same sky.</summary>
public sealed record SimulationRequest
{
    /// <summary>One of <see cref="NamedSkies.Names"/>. Not used when there is a <see cref="Catalogue"/>.</summary>
    public string Sky { get; init; } = "ordinary";

    /// <summary>The stars to observe, in place of a named sky.</summary>
    public IReadOnlyList<Source>? Catalogue { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>A named sky has this many detections, and a few more. A catalogue has as many as Gaia would make.</summary>
    public long Detections { get; init; } = 100_000;

    /// <summary>Write a file for each day.</summary>
    public bool Daily { get; init; }

    /// <summary>Add every kind of spurious detection, and the columns that reveal them.</summary>
    public bool Spurious { get; init; }

    internal SpikeModel Spikes { get; init; } = new();

    /// <summary>About how many detections there will be.</summary>
    public long ExpectedDetections => Catalogue is null ? Detections : (long)NamedSkies.Transits * Catalogue.Count;
}
