using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>One cross-match of the stored segments, with one catalogue and one set of settings.</summary>
public sealed class Cycle(CycleOpened opened, Segments allSegments)
{
    /// <summary>All the settings of a result of format 1.</summary>
    private IReadOnlyDictionary<string, string> format1Settings = new Dictionary<string, string>();

    /// <summary>The last that were asked for, since reading them from text takes milliseconds.</summary>
    private Tuple<Findings, XmSettings>? inForce;

    private XmSettings? forClassifier;

    public CycleOpened Opened => opened;

    public string Name => opened.Name;

    /// <summary>The result of the last finished round.</summary>
    public CycleState Solved { get; set; } = new(0, opened.From - 1);

    public long SolvedUnixSeconds { get; set; }

    internal History History { get; set; } = History.Empty;

    /// <summary>The last sequence that is known to be on the outward topic.</summary>
    public long Published { get; set; }

    public Round? Round { get; set; }

    /// <summary>Null once a round of a later format has been opened.</summary>
    internal Format1Rounds? Format1 { get; set; } = new(opened.From - 1);

    internal CellStamps Stamps { get; } = new();

    /// <summary>The time stage's settings, as the first round fixed them: its verdicts must be repeatable.</summary>
    public IReadOnlyDictionary<string, string>? FixedSettings { get; private set; }

    /// <summary>The last sealed segment that belongs to the cycle.</summary>
    public int LastSegment => Math.Min(opened.Through, allSegments.Count);

    /// <summary>Those that concern the cycle, and that its result has not taken in.</summary>
    public IEnumerable<SegmentRetracted> RetractionsWaiting => allSegments.Retractions.Skip(Solved.Retractions).Where(Concerns);

    public bool IsBehind => Solved.Through < LastSegment || RetractionsWaiting.Any();

    /// <summary>How it is behind, for a message.</summary>
    public string Shortfall => Solved.Through < LastSegment
        ? $"Cycle '{Name}' is solved through segment {Solved.Through} of {LastSegment}"
        : $"Cycle '{Name}' has not yet taken in the retraction of segment {RetractionsWaiting.First().Segment}";

    internal SegmentRange SolvedSegments => SegmentsOf(Solved);

    /// <summary>The leading profile of the solved result.</summary>
    public string Profile => Solved.Findings?.Profiles[0] ?? FirstProfile;

    /// <summary>The one that was asked for, or else the first segment's.</summary>
    public string FirstProfile =>
        opened.Profile.Length > 0 ? opened.Profile : allSegments.Standing.Profiles.FirstOrDefault("generic");

    /// <summary>Those of the solved result.</summary>
    public XmSettings Settings => Solved.Findings is { } findings ? InForce(findings)
        : Solved.IsOfFormat1 ? Profiles.Named(Profile)!.With(format1Settings)
        : CycleSettings.BeforeLearning(opened, Profile);

    /// <summary>The same as text, by the keys that the result knew.</summary>
    public IReadOnlyDictionary<string, string> SettingValues =>
        Solved.IsOfFormat1 ? format1Settings : SettingKeys.Describe(Settings);

    /// <summary>The pages of its history are not opened.</summary>
    public IEnumerable<Batch> Batches => opened.Batches.Concat(Solved.Batches).Concat(History.Entries).Concat(Unfinished);

    /// <summary>At least the records of the round that is open.</summary>
    public IEnumerable<Batch> Unfinished => Round?.Batches.Concat(Round.Superseded) ?? Format1?.Batches ?? [];

    /// <summary>The settings of the open round's sky stage.</summary>
    public XmSettings InForce() => InForce(Round!.State.Findings!);

    public XmSettings ForClassifier() => forClassifier ??= CycleSettings.ForClassifier(opened, FixedSettings);

    public void Fix(RoundOpened round)
    {
        if (round.Settings.Count > 0)
        {
            (format1Settings, FixedSettings) = round.Version == 1
                ? (round.Settings, null)
                : (format1Settings, FixedSettings ?? round.Settings);
        }
    }

    internal SegmentRange SegmentsOf(CycleState state) => new(allSegments, opened.From, state.Through, state.Retractions);

    /// <summary>The segments after one, retracted or not.</summary>
    internal SegmentRange SegmentsAfter(int segment, int through) => new(allSegments, segment + 1, through, 0);

    /// <summary>
    /// The windows in which two of the cycle's ranges differ. A seal names those that it changed; but to a cycle that lacks the
    /// first segments, any of its rows may be new.
    /// </summary>
    internal KeySet WindowsBetween(SegmentRange before, SegmentRange after) => KeySet.Of(
        (after with { First = before.Last + 1 }).Seals()
            .Select(seal => opened.From == 1 ? seal.Windows : SegmentIntake.AllWindowsOf(seal))
            .Concat(allSegments.Retractions.Take(after.Retractions).Skip(before.Retractions).Where(Concerns)
                .Select(each => each.Windows))
            .SelectMany(windows => windows.Ranges));

    public SavedCycle Save() => new()
    {
        Opened = opened,
        Rounds =
        [
            new(opened.Number, Solved.Round, Solved.Through)
            {
                Method = Solved.Method,
                Retractions = Solved.Retractions,
                Settings = FixedSettings ?? new Dictionary<string, string>(),
            },
            .. Round is null ? [] : (RoundOpened[])[Round.Opened],
        ],
        Shares = [Solved.Sum with { DoneUnixSeconds = SolvedUnixSeconds }, .. Round?.Shares ?? []],
        Layers = Solved.Layers,
        Stamps = Stamps.Save(),
        History = History.Entries,
        Published = Published,
        Format1Settings = format1Settings,
    };

    /// <summary>An unfinished round of format 1 is forgotten: it would be opened again anyway.</summary>
    public Cycle Restore(SavedCycle saved)
    {
        var (last, sum) = (saved.Rounds[0], saved.Shares[0]);
        (Solved, SolvedUnixSeconds) = (CycleState.Of(last, sum, saved.Layers), sum.DoneUnixSeconds);
        (History, Published) = (new(saved.History), saved.Published);
        (FixedSettings, format1Settings, Format1) = (last.Settings.Count > 0 ? last.Settings : null, saved.Format1Settings, null);
        Stamps.Restore(saved.Stamps);
        Round = saved.Rounds is [_, var open] ? new(this, open) : null;
        Array.ForEach(saved.Shares[1..], share => Round!.Apply(share));
        return this;
    }

    private bool Concerns(SegmentRetracted retraction) =>
        retraction.Segment >= opened.From && retraction.Segment <= opened.Through;

    private XmSettings InForce(Findings findings) =>
        (inForce = ReferenceEquals(inForce?.Item1, findings)
            ? inForce
            : new(findings, CycleSettings.InForce(opened, findings)))!.Item2;
}
