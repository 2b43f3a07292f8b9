using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>One cross-match of the stored segments, with one catalogue and one set of settings.</summary>
internal sealed class Cycle(CycleOpened opened, IReadOnlyList<SegmentSealed> allSegments)
{
    /// <summary>All the settings of a result of format 1.</summary>
    private IReadOnlyDictionary<string, string> format1Settings = new Dictionary<string, string>();

    /// <summary>The last that were asked for, since reading them from text takes milliseconds.</summary>
    private Tuple<Findings, XmSettings>? inForce;

    private XmSettings? forClassifier;

    public CycleOpened Opened => opened;

    public string Name => opened.Name;

    /// <summary>The result of the last finished round.</summary>
    public Snapshot Solved { get; set; } = new(0, opened.From - 1);

    public long SolvedUnixSeconds { get; set; }

    public History History { get; set; } = History.Empty;

    /// <summary>The last sequence that is known to be on the outward topic.</summary>
    public long Published { get; set; }

    public Round? Round { get; set; }

    /// <summary>Null once a round of a later format has been opened.</summary>
    public Format1Rounds? Format1 { get; set; } = new(opened.From - 1);

    public CellStamps Stamps { get; } = new();

    /// <summary>The time stage's settings, as the first round fixed them: its verdicts must be repeatable.</summary>
    public IReadOnlyDictionary<string, string>? FixedSettings { get; private set; }

    /// <summary>The last sealed segment that belongs to the cycle.</summary>
    public int LastSegment => Math.Min(opened.Through, allSegments.Count);

    public bool IsBehind => Solved.Through < LastSegment;

    /// <summary>The leading profile of the solved result.</summary>
    public string Profile => Solved.Findings?.Profiles[0] ?? FirstProfile;

    /// <summary>The one that was asked for, or else the first segment's.</summary>
    public string FirstProfile =>
        opened.Profile.Length > 0 ? opened.Profile : allSegments.FirstOrDefault(s => s.Profile.Length > 0)?.Profile ?? "generic";

    /// <summary>Those of the solved result.</summary>
    public XmSettings Settings => Solved.Findings is { } findings ? InForce(findings)
        : Solved.IsOfFormat1 ? Profiles.Named(Profile)!.With(format1Settings)
        : CycleSettings.BeforeLearning(opened, Profile);

    /// <summary>The same as text, by the keys that the result knew.</summary>
    public IReadOnlyDictionary<string, string> SettingValues => Solved.IsOfFormat1 ? format1Settings : SettingKeys.Describe(Settings);

    public IEnumerable<Batch> Batches => opened.Batches.Concat(Solved.Batches).Concat(History.Records).Concat(Unfinished);

    /// <summary>At least the records of the round that is open.</summary>
    public IEnumerable<Batch> Unfinished => Round?.Batches.Concat(Round.Superseded) ?? Format1?.Batches ?? [];

    /// <summary>The settings of the open round's sky stage.</summary>
    public XmSettings InForce() => InForce(Round!.State.Findings!);

    public XmSettings ForClassifier() => forClassifier ??= CycleSettings.ForClassifier(opened, FixedSettings);

    public void Fix(RoundOpened round)
    {
        if (round.Settings.Count > 0)
        {
            (format1Settings, FixedSettings) = round.Version == 1 ? (round.Settings, null) : (format1Settings, FixedSettings ?? round.Settings);
        }
    }

    public IEnumerable<SegmentSealed> SegmentsThrough(int last, int after = 0) =>
        allSegments.Take(last).Skip(Math.Max(after, opened.From - 1));

    /// <summary>A seal names the windows that it changed. To a cycle that lacks the first segments, any of its rows may be new.</summary>
    public KeySet WindowsOf(SegmentSealed segment) => opened.From == 1 ? segment.Windows : SegmentIntake.AllWindowsOf(segment);

    private XmSettings InForce(Findings findings) =>
        (inForce = ReferenceEquals(inForce?.Item1, findings) ? inForce : new(findings, CycleSettings.InForce(opened, findings)))!.Item2;
}
