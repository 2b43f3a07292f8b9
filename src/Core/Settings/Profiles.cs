namespace Gaia.Xm.Core;

/// <summary>The settings of the surveys that are built in.</summary>
public static class Profiles
{
    public static XmSettings Gaia { get; } = new();

    /// <summary>Any imaging survey from the Earth: round errors, a scan for each exposure and band, no classifier.</summary>
    public static XmSettings Generic { get; } = Gaia with
    {
        Survey = new()
        {
            AlErrorMas = 150,
            AcErrorMas = 150,
            ScanSeconds = 1,
            ScanPerBand = true,
            OrbitScale = 1,
            MaxOffsetArcsec = 10,
        },
        Classifier = new() { Enabled = false },
        Doubles = new() { Enabled = false, RepeatShare = 0.01 },
    };

    public static XmSettings Ztf { get; } = Generic;

    public static XmSettings Rubin { get; } = Generic;

    /// <summary>
    /// Faint detections scatter up to twice their stated errors, and the noise among them lines up as false movers.
    /// </summary>
    public static XmSettings Neowise { get; } = Generic with
    {
        Survey = Generic.Survey with { AlErrorMas = 500, AcErrorMas = 500, ErrorFloorMas = 150 },
        Likelihood = new() { StrayShare = 0.15, SourceDensity = 0.002, LoneDensity = 0.02, PriorWeights = [1, 0.003, 0.00003] },
        Edr3 = new() { PositionErrorArcsec = 1.5, VariableRadiusArcsec = 1 },
    };

    /// <summary>The profile of that name, or null.</summary>
    public static XmSettings? Named(string name) => name switch
    {
        "gaia" => Gaia,
        "generic" => Generic,
        "ztf" => Ztf,
        "rubin" => Rubin,
        "neowise" => Neowise,
        _ => null,
    };
}
