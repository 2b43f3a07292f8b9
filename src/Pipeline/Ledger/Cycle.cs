using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>One cross-match of the stored segments, with one catalogue and one set of settings.</summary>
internal sealed class Cycle(CycleOpened opened, IReadOnlyList<SegmentSealed> allSegments)
{
    public CycleOpened Opened => opened;

    public string Name => opened.Name;

    /// <summary>The result of the last finished round.</summary>
    public Snapshot Solved { get; set; } = new(0, opened.From - 1, Array.Empty<Batch>(), [[], [], [], []]);

    public long SolvedUnixSeconds { get; set; }

    public Round? Round { get; set; }

    /// <summary>The settings as the first round fixed them.</summary>
    public IReadOnlyDictionary<string, string>? FixedSettings { get; set; }

    /// <summary>The last sealed segment that belongs to the cycle.</summary>
    public int LastSegment => Math.Min(opened.Through, allSegments.Count);

    public bool IsBehind => Solved.Through < LastSegment;

    public string Profile => opened.Profile.Length > 0 ? opened.Profile : allSegments.Count > 0 ? allSegments[0].Profile : "generic";

    public XmSettings Settings => FixedSettings is null ? SettingsOf(opened, Profile) : field ??= Profiles.Gaia.With(FixedSettings);

    public IEnumerable<Batch> Batches => opened.Catalogue.Concat(Solved.Batches).Concat(Round?.Batches ?? []);

    public static XmSettings SettingsOf(CycleOpened opened, string profile) =>
        Profiles.Named(profile)!.With(opened.ProfileSettings.Concat(opened.Overrides));

    public IEnumerable<SegmentSealed> SegmentsThrough(int last) => allSegments.Take(last).Skip(opened.From - 1);

    /// <summary>The sources that a level of the sky stage reads.</summary>
    public IReadOnlyList<Batch> SourcesFor(int level, Snapshot state) =>
        level == 0 ? opened.Catalogue : state.Written(level - 1, Topic.Sources);
}
