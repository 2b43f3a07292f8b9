using System.Runtime.CompilerServices;
using Gaia.Xm.Core;
using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>
/// The record of <c>solutions</c>. A solution too large for one message is cut into chunks, each with a slice of every table.
/// </summary>
public static class SolutionRecord
{
    public static readonly Layout<SolvedSource> Sources = Describe(default(SolvedSource));

    private static readonly Layout<GroupHeader> Groups = Describe(default(GroupHeader));
    private static readonly Layout<Match> Matches = Describe(default(Match));
    private static readonly Layout<Rejection> Rejected = Describe(default(Rejection));
    private static readonly Layout<Lineage> Lineages = Describe(default(Lineage));
    private static readonly Layout<ExposureOffset> Offsets = Describe(default(ExposureOffset));

    public static int ChunkCount(Solution s) => 1 + (int)(
        (Size(s.Groups) + Size(s.Candidates) + Size(s.Sources) + Size(s.Matches) + Size(s.Rejected) + Size(s.Lineage)
            + Size(s.Offsets)) / (Topics.MaxValueBytes - 4096));

    public static void Write(AvroWalker avro, Solution solution, int chunk, int chunks)
    {
        avro.Format();
        avro.Int(
            "chunks_to_follow", chunks - 1 - chunk, "Join each table of those chunks to this one's before reading the groups.");
        avro.Rows("groups", Groups, Slice(solution.Groups), "Each owns the next so many rows of the other tables.");
        avro.Rows("candidates", RowLayouts.Sources, Slice(solution.Candidates), "The catalogue sources linked to each group.");
        avro.Rows("sources", Sources, Slice(solution.Sources), "Each owns the next matched_transits rows of matches.");
        avro.Rows("matches", Matches, Slice(solution.Matches), "By source, then by time.");
        avro.Rows("rejected", Rejected, Slice(solution.Rejected), "By group, then by time.");
        avro.Rows("lineage", Lineages, Slice(solution.Lineage), "The candidates that do not persist.");
        avro.Rows("offsets", Offsets, Slice(solution.Offsets), "The exposures that were moved, cell by cell.");

        ReadOnlySpan<T> Slice<T>(PooledList<T> list)
            where T : unmanaged =>
                list.Span[(int)((long)list.Count * chunk / chunks)..(int)((long)list.Count * (chunk + 1) / chunks)];
    }

    /// <summary>Adds one chunk.</summary>
    public static void Read(AvroReader avro, Solution into)
    {
        avro.Format();
        avro.Int("chunks_to_follow", 0, "");
        avro.AddRows(Groups, into.Groups);
        avro.AddRows(RowLayouts.Sources, into.Candidates);
        avro.AddRows(Sources, into.Sources);
        avro.AddRows(Matches, into.Matches);
        avro.AddRows(Rejected, into.Rejected);
        avro.AddRows(Lineages, into.Lineage);
        if (avro.Version >= 2)
        {
            avro.AddRows(Offsets, into.Offsets);
        }
    }

    private static long Size<T>(PooledList<T> list)
        where T : unmanaged => (long)list.Count * Unsafe.SizeOf<T>();

    private static Layout<GroupHeader> Describe(GroupHeader g) => new("Groups", "Solved groups.",
    [
        Of(ref g, ref g.Candidates, "candidates", "Its rows in that table."),
        Of(ref g, ref g.Sources, "sources", "Its rows in that table."),
        Of(ref g, ref g.Matches, "matches", "Its rows in that table."),
        Of(ref g, ref g.Rejected, "rejected", "Its rows in that table."),
        Of(ref g, ref g.Lineage, "lineage", "Its rows in that table."),
        Of(ref g, ref g.RadiusArcsec, "radius", "Arcsec; 0 for detections rejected before grouping."),
        Of(ref g, ref g.Deferrals, "deferrals", "How many times it went to a coarser cell."),
        Of(ref g, ref g.Cropped, "cropped", "Its radius is less than the match radius."),
        Of(ref g, ref g.Place, "place", "The key of the cell, or of the part of one, in which it closed.").AddedIn(2),
        Of(ref g, ref g.FirstTime, "first_time", "Of its earliest sound detection.").AddedIn(2),
        Of(ref g, ref g.FirstTransitId, "first_transit_id", "That detection. With the place, it names the group.").AddedIn(2),
        Of(ref g, ref g.Pieces, "pieces", "For a fast star: the sources of other groups that it joins.").AddedIn(2),
    ]);

    private static Layout<SolvedSource> Describe(SolvedSource s) => new("SolvedSources", "The sources of the result.",
    [
        .. RowLayouts.SourceColumns(ref s, ref s.Source),
        Of(ref s, ref s.MatchedTransits, "matched_transits", "Low-priority detections included."),
        Of(ref s, ref s.Status, "status", "How it came by its identifier."),
        Of(ref s, ref s.Quality.FirstTime, "first_time", "Days since J2010.0.").AddedIn(2, double.NaN),
        Of(ref s, ref s.Quality.LastTime, "last_time", "Days since J2010.0.").AddedIn(2, double.NaN),
        Of(ref s, ref s.Quality.UnitWeightError, "unit_weight_error", "Of its cluster's fit.").AddedIn(2, float.NaN),
        Of(ref s, ref s.Quality.Reliability, "reliability", "The chance that it is real.").AddedIn(2, float.NaN),
        Of(ref s, ref s.Quality.Correlations, "correlations", "In the Gaia archive's order.").AddedIn(2, Correlations.Unknown),
    ]);

    private static Layout<Match> Describe(Match m) => new("Matches", "Matched detections.",
    [
        Of(ref m, ref m.TransitId, "transit_id", "The detection."),
        Of(ref m, ref m.DistanceCentiMas, "distance", "From the propagated source, in hundredths of a mas."),
        Of(ref m, ref m.Ambiguous, "ambiguous", "Other sources near the detection, up to 255."),
        Of(ref m, ref m.Candidates, "candidates", "Catalogue sources that it links to, up to 255."),
        Of(ref m, ref m.LowPriority, "low_priority", "It is the fainter of a double detection."),
        Of(ref m, ref m.Blended, "blended", "It is of two neighbours at once.").AddedIn(2),
        Of(ref m, ref m.ProbabilityPerMille, "probability", "That it is its source's, in thousandths.").AddedIn(2, (short)1000),
        Of(ref m, ref m.Mag, "mag", "The detection's.").AddedIn(2, float.NaN),
        Of(ref m, ref m.Band, "band", "The detection's.").AddedIn(2),
    ]);

    private static Layout<ExposureOffset> Describe(ExposureOffset o) => new("Offsets", "Exposures' offsets.",
    [
        Of(ref o, ref o.Time, "time", "Days since J2010.0."),
        Of(ref o, ref o.Band, "band", "The band's name."),
        Of(ref o, ref o.EastMas, "east", "Mas."),
        Of(ref o, ref o.NorthMas, "north", "Mas."),
        Of(ref o, ref o.Detections, "detections", "Those that were moved."),
        Of(ref o, ref o.IsBad, "bad", "It is far beyond the errors and the usual offsets."),
        Of(ref o, ref o.Place, "place", "As that of a group."),
    ]);

    private static Layout<Rejection> Describe(Rejection r) => new("Rejections", "Rejected detections.",
    [
        Of(ref r, ref r.TransitId, "transit_id", "The detection."),
        Of(ref r, ref r.Reason, "reason", "Why."),
    ]);

    private static Layout<Lineage> Describe(Lineage l) => new("Lineage", "What became of catalogue sources.",
    [
        Of(ref l, ref l.OldSourceId, "old_source_id", "The catalogue source."),
        Of(ref l, ref l.NewSourceId, "new_source_id", "Its successor, or 0."),
        Of(ref l, ref l.Fate, "fate", "What became of it."),
    ]);
}
