using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>A cycle's settings, in three layers: a profile's, what was learnt, and on top what the user has set.</summary>
internal static class CycleSettings
{
    public static HashSet<string> GivenKeys(CycleOpened cycle) =>
        new(cycle.ProfileSettings.Keys.Concat(cycle.Overrides.Keys), StringComparer.OrdinalIgnoreCase);

    /// <summary>A profile's with the user's, which may yet disagree.</summary>
    public static XmSettings Given(CycleOpened cycle, string profile) =>
        Profiles.Named(profile)!.WithUnchecked(cycle.ProfileSettings.Concat(cycle.Overrides));

    /// <exception cref="InputException">They disagree in a way that no learning could mend.</exception>
    public static XmSettings BeforeLearning(CycleOpened cycle, string profile)
    {
        var settings = Given(cycle, profile);
        double errorMas = Math.Max(Radii.PaperErrorMas, Math.Max(settings.Survey.AlErrorMas, settings.Survey.AcErrorMas));
        return settings.With(settings.Survey.Learn && !Radii.ArePapers(settings, errorMas, profile == "gaia")
            ? Radii.Following(settings, errorMas, GivenKeys(cycle))
            : []);
    }

    /// <summary>
    /// The time stage's. It cannot wait to see which surveys come, so unless one was named it judges Gaia's rows alone.
    /// </summary>
    public static XmSettings ForClassifier(CycleOpened cycle, IReadOnlyDictionary<string, string>? stored) => WithSurveys(
        cycle, stored is null
            ? Given(cycle, cycle.Profile.Length > 0 ? cycle.Profile : "gaia")
            : Profiles.Gaia.WithUnchecked(stored));

    public static XmSettings InForce(CycleOpened cycle, Findings findings) =>
        Profiles.Named(findings.Profiles[0])!.WithUnchecked(findings.Settings) is var settings && findings.Profiles.Count > 1
            ? WithSurveys(cycle, settings)
            : settings;

    private static XmSettings WithSurveys(CycleOpened cycle, XmSettings shared) => cycle.Profile.Length > 0
        ? shared
        : shared with { BySurvey = [shared, .. SurveyKinds.Profiles.Select(profile => Given(cycle, profile))] };
}
