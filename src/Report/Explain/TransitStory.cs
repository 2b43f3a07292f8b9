using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>Why a transit was rejected, or where it went.</summary>
internal static class TransitStory
{
    public static string Tell(GroupRecord group, Outcome outcome, Rival? rival)
    {
        var (detection, match) = (outcome.Detection, outcome.Match);
        string magnitude = float.IsNaN(detection.Mag) ? "" : $", magnitude {detection.Mag:F2}";
        string facts = outcome.CanBeDrawn
            ? $" (MJD {detection.Time + MissionTime.MjdAtZero:F4}, {Prose.Position((detection.Ra, detection.Dec))}{magnitude})"
            : outcome.Reason == RejectReason.NonDetection ? $" (MJD {detection.Time + MissionTime.MjdAtZero:F4})"
            : "";
        if (outcome.IsRejected)
        {
            return $"Transit {detection.TransitId}{facts} was rejected, with the reason {outcome.Reason.Word()}: {Why(outcome)}"
                + (outcome.Reason is RejectReason.Invalid or RejectReason.NonDetection
                    ? ""
                    : " Listing it in a --keep file would override this.");
        }

        string priority = !match.LowPriority ? ""
            : Outcome.RepeatsIn(group.Settings, detection)
                ? " It has low priority: it is a repeat, of a star that its exposure holds already, so it enters no fit."
                : " It has low priority: it is the fainter of a double detection, so it follows its partner and enters no fit.";
        string rivals = match.Ambiguous > 0
            ? $" The match is ambiguous, with {Prose.Count(match.Ambiguous, "other source")} within "
                + $"{Prose.Angle(group.Settings.Resolver.AmbiguityRadiusArcsec)}."
            : "";
        return $"Transit {detection.TransitId}{facts} is matched to source {group.Sources[outcome.Source].Source.SourceId}, "
            + $"{Prose.Mas(match.DistanceMas)} away.{priority}{rivals}{DoubtStory.OfMatch(group, outcome, rival)} "
            + new SourceStory(group).Present(outcome.Source);
    }

    private static string Why(Outcome outcome) => outcome.Reason switch
    {
        RejectReason.BrightSource =>
            "it lies where a brighter source in the same scan throws its diffraction spikes, and not on a star seen "
            + "at other scan angles.",
        RejectReason.VeryBrightSource =>
            "it lies in the spikes of a very bright source, or in its ghost in the other telescope, and not on a star seen "
            + "at other scan angles.",
        RejectReason.Phantom => "the sky mapper gave it a bright magnitude that its samples do not bear out.",
        RejectReason.CosmicRay =>
            "the sky mapper saw it, but the later CCDs saw little or nothing, as happens with a cosmic ray.",
        RejectReason.Planet => "it lies in the glare of a major planet.",
        RejectReason.OddProfile => "the samples of its window look like neither a star nor a close pair.",
        RejectReason.Attitude => "it was made during a period of bad attitude, when positions cannot be trusted.",
        RejectReason.Cluster =>
            $"it joined no other detection, and is too poor to make a source alone{Quality(outcome.Detection)}.",
        RejectReason.Unsolved =>
            "its group is past a limit on size or work. The warning given at export names the place and the setting.",
        RejectReason.NonDetection =>
            "its row gives a time and a limiting magnitude, but no position. The survey looked and saw nothing, so there is "
            + "nothing to match.",
        _ => "its row has no usable time or position. The warning given at ingest names the file, line and column.",
    };

    private static string Quality(in Detection detection)
    {
        string?[] measures =
        [
            detection.UsableWindows >= 0 ? Prose.Count(detection.UsableWindows, "usable window") : null,
            float.IsNaN(detection.AttitudeErrorMas) ? null : $"an attitude error of {detection.AttitudeErrorMas:F0} mas",
        ];
        return measures.OfType<string>().ToList() is [_, ..] known ? $": it has {Prose.List(known)}" : "";
    }
}
