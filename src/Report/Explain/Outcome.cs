using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>A detection with what became of it.</summary>
/// <param name="Source">Its source's place in the group, or −1 if it was rejected.</param>
internal readonly record struct Outcome(
    Detection Detection, int Source, Match Match = default, RejectReason Reason = RejectReason.None)
{
    public bool IsRejected => Source < 0;

    public bool IsDoubtful => !IsRejected && Match.ProbabilityPerMille < Chances.SurePerMille;

    /// <summary>An invalid row may have no usable time or position.</summary>
    public bool CanBeDrawn =>
        double.IsFinite(Detection.Ra) && Math.Abs(Detection.Dec) <= 90
        && Detection.Time is >= MissionTime.Earliest and <= MissionTime.Latest;

    /// <summary>Whether low priority, in a detection's survey, marks a repeat within an exposure and not a double.</summary>
    public static bool RepeatsIn(XmSettings settings, in Detection detection) => !settings.For(detection.Survey).Doubles.Enabled;
}
