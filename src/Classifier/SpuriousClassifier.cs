using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Torra et al. (2021), Sect. 3: tells genuine detections from spurious ones. A verdict depends on the detection itself and on
/// the raw values of the <see cref="IsContext"/> detections within <see cref="ContextSeconds"/>, and on nothing else.
/// Thread-safe.
/// </summary>
/// <param name="regions">Null for no spike regions.</param>
/// <param name="keep">The sorted identifiers that are never rejected.</param>
/// <param name="badAttitude">Periods, in days since J2010.0, whose detections are rejected.</param>
public sealed class SpuriousClassifier(
    XmSettings settings, SpikeRegions? regions, long[] keep, (double Start, double End)[] badAttitude)
{
    public const double ContextSeconds = 45;

    private readonly ClassifierSettings rules = settings.Classifier;

    /// <summary>A bit for each <see cref="SurveyKind"/>.</summary>
    private readonly int judgedSurveys = Enumerable.Range(0, SurveyKinds.Count)
        .Sum(survey => settings.For((SurveyKind)survey).Classifier.Enabled ? 1 << survey : 0);

    private readonly BadAttitude attitude = new(badAttitude);
    private readonly PlanetRegions planets = new(settings.Classifier, settings.Survey.OrbitScale);
    private readonly BrightSources? brightSources = settings.Classifier.Enabled && regions is not null
        ? new(settings, regions)
        : null;

    /// <summary>Whether a detection can bear on the verdict of another.</summary>
    public bool IsContext(in Detection detection) =>
        brightSources is not null && BrightSources.IsSource(detection, rules) && IsJudged(detection);

    /// <summary>
    /// Sets the verdict and the <see cref="DetectionTraits.Kept"/> trait of every detection that is not invalid.
    /// </summary>
    /// <exception cref="EngineException">The detections are piled far more densely than on any sky.</exception>
    public void Classify(Span<Detection> timeOrdered)
    {
        // One sweep, while the rows are in the cache: each is judged alone just before a source may make it a suspect.
        using var neighbours = new Neighbours(timeOrdered.Length);
        int judged = 0;
        for (int i = 0; i < timeOrdered.Length; i++)
        {
            if (IsContext(timeOrdered[i]))
            {
                int end = neighbours.During(timeOrdered, i).End;
                JudgeEachAlone(timeOrdered[judged..end]);
                judged = end;
                brightSources!.MarkSuspects(timeOrdered, i, neighbours);
            }
        }

        JudgeEachAlone(timeOrdered[judged..]);
    }

    /// <summary>The modules, by their reason's word, that are switched off or lack their columns or their file.</summary>
    public IReadOnlyList<string> SkippedModules(OptionalColumns present)
    {
        bool Has(OptionalColumns needed) => rules.Enabled && (present & needed) == needed;
        bool spikes = brightSources is not null && Has(OptionalColumns.Mag | OptionalColumns.ScanAngle);
        bool ghosts = brightSources is not null && Has(OptionalColumns.Mag | OptionalColumns.TransitId);
        var skipped = new List<string>();
        Check(RejectReason.BrightSource, spikes);
        Check(RejectReason.VeryBrightSource, spikes || ghosts);
        Check(RejectReason.Phantom, Has(OptionalColumns.Mag | OptionalColumns.SmSaturated));
        Check(RejectReason.CosmicRay, Has(OptionalColumns.Mag | OptionalColumns.AfMag));
        Check(RejectReason.Planet, Has(OptionalColumns.None));
        Check(RejectReason.OddProfile, Has(OptionalColumns.WindowAl));
        Check(RejectReason.Attitude, !attitude.IsEmpty);
        return skipped;

        void Check(RejectReason module, bool runs)
        {
            if (!runs)
            {
                skipped.Add(module.Word());
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsJudged(in Detection detection) => (judgedSurveys & (1 << (int)detection.Survey)) != 0;

    private void JudgeEachAlone(Span<Detection> detections)
    {
        foreach (ref var detection in detections)
        {
            if (!detection.IsUnplaced)
            {
                bool kept = keep.Length > 0 && Array.BinarySearch(keep, detection.TransitId) >= 0;
                detection.Traits = kept ? detection.Traits | DetectionTraits.Kept : detection.Traits & ~DetectionTraits.Kept;
                detection.Verdict = kept ? RejectReason.None : JudgeAlone(detection);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RejectReason JudgeAlone(in Detection detection) =>
        !attitude.IsEmpty && attitude.Covers(detection.Time) ? RejectReason.Attitude
        : !IsJudged(detection) ? RejectReason.None
        : WindowRules.IsPhantom(detection, rules) ? RejectReason.Phantom
        : WindowRules.IsCosmicRay(detection, rules) ? RejectReason.CosmicRay
        : planets.Covers(detection) ? RejectReason.Planet
        : WindowRules.HasOddProfile(detection, rules) ? RejectReason.OddProfile
        : RejectReason.None;
}
