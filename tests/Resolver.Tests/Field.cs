namespace Gaia.Xm.Resolver.Tests;

/// <summary>A tiny sky whose clusters are known. Places are arcseconds east and north of its centre, in 2016.</summary>
internal sealed class Field(double ra = 120, double dec = -30)
{
    private readonly TangentPlane plane = TangentPlane.At(ra, dec);
    private readonly List<(Detection Detection, int Star)> sightings = [];
    private readonly List<Source> fits = [];

    public List<Source> Catalogue { get; } = [];

    public XmSettings Settings { get; init; } = new();

    public Detection[] Detections { get; private set; } = [];

    public Clustering Clustering { get; private set; } = new();

    public Source At(double east, double north, double mag = 18, long id = 0, double pmRa = double.NaN, double pmDec = double.NaN)
    {
        var (atRa, atDec) = plane.DirectionAt(east, north).ToRaDec();
        return new(id, atRa, atDec) { Mag = mag, PmRa = pmRa, PmDec = pmDec };
    }

    public Field Source(long id, double east, double north = 0, double mag = 18, double pmRa = 0, double pmDec = 0)
    {
        Catalogue.Add(At(east, north, mag, id, pmRa, pmDec));
        return this;
    }

    /// <summary>A star seen at even steps from mid 2014 to mid 2017, each a little later than the star before.</summary>
    public Field Star(
        double east,
        double north = 0,
        double mag = 18,
        int seen = 10,
        double pmRa = 0,
        double pmDec = 0,
        Random noise = null,
        double noiseArcsec = 0)
    {
        var fit = seen > 3 ? At(east, north, mag, 0, pmRa, pmDec) : At(east, north, mag);
        for (int i = 0; i < seen; i++)
        {
            double years = -1.5 + 3.0 * i / Math.Max(1, seen - 1), angle = noise?.NextDouble() * 2 * Math.PI ?? 0;
            var place = At(
                east + pmRa / 1000 * years + noiseArcsec * Math.Sin(angle),
                north + pmDec / 1000 * years + noiseArcsec * Math.Cos(angle));
            double time = MissionTime.FromJulianYear(2016 + years) + fits.Count * 1e-8;
            sightings.Add((new(1 + fits.Count * 100_000L + i, time, place.Ra, place.Dec, (float)mag), fits.Count));
        }

        fits.Add(fit);
        return this;
    }

    public Field Seen(Source fit, params Detection[] detections)
    {
        sightings.AddRange(detections.Select(detection => (detection, fits.Count)));
        fits.Add(fit);
        return this;
    }

    public Field Rejected(double east)
    {
        var place = At(east, 0);
        sightings.Add((new(-1 - sightings.Count, 2000, place.Ra, place.Dec), -1));
        return this;
    }

    public Resolution Resolve(int generation = 1, GroupResolver resolver = null)
    {
        sightings.Sort((a, b) => Detection.CompareByTime(a.Detection, b.Detection));
        Detections = [.. sightings.Select(sighting => sighting.Detection)];
        Clustering = new();
        Clustering.Fits.AddRange(fits);
        Clustering.Members.AddRange(sightings.Select(s => s.Star < 0 ? Membership.Rejected(RejectReason.Cluster) : new(s.Star)));
        return (resolver ?? new(Settings, generation))
            .Resolve(DetectionGroup.Of(Detections), Clustering, [.. Catalogue.OrderBy(source => source.SourceId)]);
    }

    /// <summary>
    /// Each cluster's identifier, or its status and parents; then the deleted sources. As in "7 merged(1,2) new -3".
    /// </summary>
    public string Outcome()
    {
        var resolution = Resolve();
        var sources = resolution.Sources.Select(solved => solved.Status switch
        {
            SourceStatus.Persisting => $"{solved.Source.SourceId}",
            SourceStatus.New => "new",
            _ => $"{solved.Status.Word()}({string.Join(',', Parents(solved))})",
        });
        var deleted = resolution.Lineage.Where(row => row is { Fate: Fate.Deleted, NewSourceId: 0 });
        return string.Join(' ', sources.Concat(deleted.Select(row => $"-{row.OldSourceId}")));

        IEnumerable<long> Parents(SolvedSource solved) =>
            resolution.Lineage.Where(row => row.NewSourceId == solved.Source.SourceId && row.Fate.Word() == solved.Status.Word())
                .Select(row => row.OldSourceId);
    }
}
