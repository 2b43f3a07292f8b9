using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>One field of a simulation, or all of them together.</summary>
internal sealed class SimulatedSky
{
    /// <summary>Field by field, and within a field by identifier.</summary>
    public List<Detection> Detections { get; } = [];

    /// <summary>One for each detection.</summary>
    public List<Truth> Truths { get; } = [];

    /// <summary>One for each detection of a sky with spurious detections; else empty.</summary>
    public List<WindowSamples> Windows { get; } = [];

    /// <summary>The stars as they really are.</summary>
    public List<Source> Stars { get; } = [];

    /// <summary>The catalogue to cross-match against: the stars, unless the sky's catalogue is flawed.</summary>
    public List<Source> Catalogue { get; } = [];

    /// <summary>Every entry of the catalogue, and every missing star.</summary>
    public List<(long SourceId, PlantedFate Fate)> Fates { get; } = [];

    /// <summary>The identifiers of the detections that belong on a keep list.</summary>
    public IEnumerable<long> Keep =>
        Enumerable.Range(0, Truths.Count).Where(i => Truths[i].Kind == DetectionKind.Extended)
            .Select(i => Detections[i].TransitId);

    public DetectionRow RowAt(int i) => new(Detections[i], Windows.Count > 0 ? Windows[i] : default);

    public void Append(SimulatedSky other)
    {
        Detections.AddRange(other.Detections);
        Truths.AddRange(other.Truths);
        Windows.AddRange(other.Windows);
        Stars.AddRange(other.Stars);
        Catalogue.AddRange(other.Catalogue);
        Fates.AddRange(other.Fates);
    }
}

/// <summary>The along-scan samples of a window, in whole counts.</summary>
[InlineArray(Length)]
internal struct WindowSamples
{
    public const int Length = 12;

    private float first;
}
