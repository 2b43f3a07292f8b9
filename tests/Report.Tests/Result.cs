using System.Text.Json.Nodes;

namespace Gaia.Xm.Report.Tests;

/// <summary>A result written by hand, group by group. Places are arcseconds east of the group's centre.</summary>
internal sealed class Result
{
    public static readonly RunDescription Run =
        new("first", "gaia", "catalogue.csv", new(), new Dictionary<string, string>(), []);

    private TangentPlane plane;
    private long lastTransitId;

    public Solution Solution { get; } = new();

    public SolvedGroup FirstGroup
    {
        get
        {
            var cursor = Solution.GetEnumerator();
            cursor.MoveNext();
            return cursor;
        }
    }

    private ref GroupHeader Header => ref Solution.Groups[Solution.Groups.Count - 1];

    public Result Group(double ra = 120, double dec = -30, float radiusArcsec = 5)
    {
        plane = TangentPlane.At(ra, dec);
        Solution.Groups.Add(new GroupHeader { RadiusArcsec = radiusArcsec });
        return this;
    }

    public Source At(long id, double east, double mag = 18)
    {
        var (ra, dec) = plane.DirectionAt(east, 0).ToRaDec();
        return new(id, ra, dec) { Mag = mag };
    }

    public Result Candidate(long id, double east, double mag = 18, Fate? fate = null, params long[] heirs)
    {
        Solution.Candidates.Add(At(id, east, mag));
        Header.Candidates++;
        foreach (long heir in fate is null ? [] : heirs.DefaultIfEmpty())
        {
            Solution.Lineage.Add(new Lineage { OldSourceId = id, NewSourceId = heir, Fate = fate.Value });
            Header.Lineage++;
        }

        return this;
    }

    public Result Source(long id, double east, SourceStatus status = SourceStatus.New, int transits = 10) =>
        Source(At(id, east), status, transits);

    /// <summary>Its transits are numbered on from the last, starting at 1, and lie on its track.</summary>
    public Result Source(Source source, SourceStatus status = SourceStatus.New, int transits = 10, Band band = default)
    {
        Solution.Sources.Add(
            new SolvedSource { Source = source, Status = status, MatchedTransits = transits, Quality = FitQuality.Unknown });
        for (int i = 0; i < transits; i++)
        {
            double time = 1700 + 1000.0 * i / transits;
            var (ra, dec) = new Track(source).MeanAt(time).ToRaDec();
            Solution.MatchedDetections.Add(new Detection(++lastTransitId, time, ra, dec, (float)source.Mag) { Band = band });
            Solution.Matches.Add(new Match { TransitId = lastTransitId, ProbabilityPerMille = 1000 });
        }

        Header.Sources++;
        Header.Matches += transits;
        return this;
    }

    public Result Rejected(RejectReason reason, double east = 0)
    {
        var place = At(0, east);
        Solution.RejectedDetections.Add(reason is RejectReason.Invalid or RejectReason.NonDetection
            ? new Detection(++lastTransitId, reason == RejectReason.Invalid ? double.NaN : 2000, double.NaN, double.NaN)
            : new Detection(++lastTransitId, 2000, place.Ra, place.Dec, 20));
        Solution.Rejected.Add(new Rejection { TransitId = lastTransitId, Reason = reason });
        Header.Rejected++;
        return this;
    }

    public (JsonObject Summary, string Page) Validate(RunDescription run = null, Findings findings = null)
    {
        using var scratch = new Scratch();
        using var validation = new Validation((run ?? Run).Settings, null, scratch.Root, findings);
        validation.Add(Solution);
        validation.WriteReport(scratch["report.html"], run ?? Run);
        return (validation.Summary(), File.ReadAllText(scratch["report.html"]));
    }
}
