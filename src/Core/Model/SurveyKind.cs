namespace Gaia.Xm.Core;

/// <summary>The built-in profile by which a detection was read. The numbers are stored, so they never change.</summary>
[Experimental("GaiaXmInternal")]
public enum SurveyKind : byte
{
    /// <summary>Not said: it is of the survey that the settings describe.</summary>
    Unnamed = 0,
    Gaia = 1,
    Ztf = 2,
    Neowise = 3,
    Generic = 4,
    Rubin = 5,
}

[Experimental("GaiaXmInternal")]
public static class SurveyKinds
{
    private static readonly string[] Names = ["", "gaia", "ztf", "neowise", "generic", "rubin"];

    public static int Count => Names.Length;

    public static IEnumerable<string> Profiles => Names.Skip(1);

    public static string Profile(this SurveyKind kind) => Names[(int)kind];

    public static SurveyKind Named(string profile) => (SurveyKind)Math.Max(0, Array.IndexOf(Names, profile));

    /// <summary>The profile whose settings several surveys share, whatever their order; null for no survey.</summary>
    public static string? Leading(IEnumerable<string> profiles) => profiles.Except([""]).ToArray() switch
    {
        [] => null,
        [var only] => only,
        var several => several.Contains("gaia") ? "gaia" : "generic",
    };
}
