namespace Gaia.Xm.Core;

public enum ClusterModel
{
    /// <summary>Two clusters merge when the data are likelier as one source than as two.</summary>
    Likelihood,

    /// <summary>The model of Torra et al. (2021), Sect. 5.</summary>
    Edr3,
}

/// <summary>Everything that decides a result, besides the data. The defaults are Gaia's; see <see cref="Profiles"/>.</summary>
public sealed record XmSettings
{
    public ClusterModel Model { get; init; } = ClusterModel.Likelihood;

    public SurveySettings Survey { get; init; } = new();

    public ClassifierSettings Classifier { get; init; } = new();

    public DoubleSettings Doubles { get; init; } = new();

    public MatchSettings Match { get; init; } = new();

    public ClusteringSettings Clustering { get; init; } = new();

    public LikelihoodSettings Likelihood { get; init; } = new();

    public Edr3Settings Edr3 { get; init; } = new();

    public RejectionSettings Rejection { get; init; } = new();

    public ResolverSettings Resolver { get; init; } = new();

    public ReportSettings Report { get; init; } = new();

    /// <summary>Where a workspace has several surveys, each one's own settings, by <see cref="SurveyKind"/>.</summary>
    [Experimental("GaiaXmInternal")]
    public XmSettings[]? BySurvey { get; init; }

    /// <summary>How far from a source's track a detection that links to it may have been given.</summary>
    [Experimental("GaiaXmInternal")]
    public double LinkArcsec => Match.RadiusArcsec + Survey.OffsetMarginArcsec;

    /// <summary>The settings that say how one survey observes. All else is shared, and is read from these.</summary>
    [Experimental("GaiaXmInternal")]
    public XmSettings For(SurveyKind survey) => BySurvey?[(int)survey] ?? this;
}
