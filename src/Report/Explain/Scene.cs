using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>What a picture is about: some of a group's sources, and perhaps one catalogue source or one transit.</summary>
internal sealed record Subject(int[] Sources, Source? Candidate = null, Outcome? Transit = null, Rival? Rival = null);

/// <summary>The square of sky that a picture shows, and a bounded copy of what lies in it.</summary>
internal sealed class Scene
{
    private const int MostOutcomes = 1000, MostInView = 4000, MostSources = 300;
    private const double LeastHalfArcsec = 0.5;

    private readonly TangentPlane plane;

    /// <param name="marginArcsec">How far beyond its subject the picture may reach, where the group goes on.</param>
    public Scene(GroupRecord group, Subject subject, double marginArcsec)
    {
        (Subject, Settings) = (subject, group.Settings);
        Outcome[] own = [.. subject.Sources.SelectMany(source => group.OutcomesOf(source))];
        Outcome[] all = [.. group.Outcomes.Where(outcome => outcome.CanBeDrawn)];
        LightCurve = Thinned(own);
        double epoch = subject.Candidate is { } candidate ? MissionTime.FromJulianYear(candidate.RefEpoch) : 0;
        double[] times = [.. all.Select(seen => seen.Detection.Time).DefaultIfEmpty(epoch)];
        (Start, End) = (times.Min(), times.Max());

        long[] related =
            [.. subject.Sources.SelectMany(source => group.ParentsOf(source).Append(group.Sources[source].Source.SourceId))];
        Vector3D[] core =
        [
            .. own.Concat(subject.Transit is { CanBeDrawn: true } transit ? [transit] : [])
                .Select(seen => seen.Detection.Direction),
            .. group.Candidates.Where(known => related.Contains(known.SourceId) || known.SourceId == subject.Candidate?.SourceId)
                .Select(PlaceOf),
            .. subject.Rival is { } rival ? [rival.Place] : Array.Empty<Vector3D>(),
        ];
        IsEmpty = core.Length == 0;
        if (IsEmpty)
        {
            return;
        }

        (plane, HalfArcsec) = Frame(core);
        Vector3D[] others = [.. all.Select(seen => seen.Detection.Direction), .. group.Candidates.Select(PlaceOf)];
        Vector3D[] near =
            [.. others.Where(direction => Offset(direction) <= HalfArcsec + marginArcsec).OrderBy(Offset).Take(MostInView)];
        (plane, HalfArcsec) = Frame([.. core, .. near]);

        var inView = all.Where(seen => !subject.Sources.Contains(seen.Source) && Offset(seen.Detection.Direction) <= HalfArcsec);
        Outcomes = [.. Thinned([.. inView]), .. LightCurve];
        LeftOut = all.Length - Outcomes.Length;
        Candidates = [.. group.Candidates
            .Where(known => Offset(PlaceOf(known)) <= HalfArcsec + Settings.Resolver.LinkRadiusArcsec)
            .OrderBy(known => Offset(PlaceOf(known))).Take(MostSources)];
        Sources = subject.Sources.Concat(subject.Rival is null ? [] : [subject.Rival.Source])
            .Concat(Outcomes.Where(seen => !seen.IsRejected).Select(seen => seen.Source))
            .Distinct().Take(MostSources).Select(source => (source, group.Sources[source].Source)).ToArray();
    }

    public Subject Subject { get; }

    public XmSettings Settings { get; }

    /// <summary>There is no position to draw.</summary>
    public bool IsEmpty { get; }

    public double HalfArcsec { get; }

    /// <summary>The times of the group's first and last detections.</summary>
    public double Start { get; }

    public double End { get; }

    public Outcome[] Outcomes { get; } = [];

    /// <summary>How many of the group's detections are outside the picture, or were thinned out.</summary>
    public int LeftOut { get; }

    public Outcome[] LightCurve { get; }

    public Source[] Candidates { get; } = [];

    /// <summary>The subject's sources first.</summary>
    public (int Index, Source Source)[] Sources { get; } = [];

    public (double Ra, double Dec) Centre => plane.Centre.ToRaDec();

    public (double East, double North) Project(Vector3D direction) => plane.Project(direction);

    /// <summary>Where a source is at its epoch, or at the nearest time that the group covers.</summary>
    public Vector3D PlaceOf(Source source) =>
        new Track(source).MeanAt(Math.Clamp(MissionTime.FromJulianYear(source.RefEpoch), Start, End));

    private static Outcome[] Thinned(Outcome[] outcomes) =>
        [.. outcomes.Where((_, row) => row % ((outcomes.Length + MostOutcomes - 1) / MostOutcomes) == 0)];

    private (TangentPlane Plane, double HalfArcsec) Frame(Vector3D[] directions)
    {
        var (plane, half) = SkyView.Enclose(directions);
        return (plane, Math.Max(LeastHalfArcsec * ErrorScale.Of(Settings), 1.2 * half));
    }

    private double Offset(Vector3D direction) => Math.Max(Math.Abs(Project(direction).East), Math.Abs(Project(direction).North));
}
