using Gaia.Xm.Core;
using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>So many rows in a run have this key.</summary>
public struct KeyRun
{
    public int Key, Rows;
}

/// <summary>The links that one cell found to a source that straddles cells.</summary>
public struct LinkCount
{
    public long SourceId;
    public int Links;
}

/// <summary>The stored columns of detections and sources, and of their keys.</summary>
public static class RowLayouts
{
    public static readonly Layout<Detection> Detections = Describe(default(Detection));
    public static readonly Layout<Source> Sources = Describe(default(Source));
    public static readonly Layout<LinkCount> LinkCounts = Describe(default(LinkCount));
    public static readonly Layout<KeyRun> KeyRuns = Describe(default(KeyRun));
    public static readonly Layout<KeyRange> KeyRanges = Describe(default(KeyRange));

    public static StoredColumn[] SourceColumns<TRow>(ref TRow row, ref Source s)
        where TRow : unmanaged =>
    [
        Of(ref row, ref s.SourceId, "source_id", "The identifier."),
        Of(ref row, ref s.RefEpoch, "ref_epoch", "Julian year."),
        Of(ref row, ref s.Ra, "ra", "Degrees, ICRS, barycentric."),
        Of(ref row, ref s.Dec, "dec", "Degrees."),
        Of(ref row, ref s.PmRa, "pmra", "Mas a year, times cos dec."),
        Of(ref row, ref s.PmDec, "pmdec", "Mas a year."),
        Of(ref row, ref s.Parallax, "parallax", "Mas."),
        Of(ref row, ref s.Mag, "mag", "Mean magnitude."),
        Of(ref row, ref s.RaError, "ra_error", "Mas."),
        Of(ref row, ref s.DecError, "dec_error", "Mas."),
        Of(ref row, ref s.PmRaError, "pmra_error", "Mas a year."),
        Of(ref row, ref s.PmDecError, "pmdec_error", "Mas a year."),
        Of(ref row, ref s.ParallaxError, "parallax_error", "Mas."),
        Of(ref row, ref s.Generation, "generation", "Of the cycle that gave the source; 0 if none did."),
        Of(ref row, ref s.Solution, "solution", "Where the astrometry comes from."),
    ];

    private static Layout<Source> Describe(Source s) =>
        new("Sources", "Sources. A value that is not known is NaN.", SourceColumns(ref s, ref s));

    private static Layout<Detection> Describe(Detection d) => new("Detections", "Detections. A value that is not known is NaN.",
    [
        Of(ref d, ref d.TransitId, "transit_id", "The identifier."),
        Of(ref d, ref d.Time, "time", "Days since J2010.0, TCB."),
        Of(ref d, ref d.Ra, "ra", "Degrees, ICRS."),
        Of(ref d, ref d.Dec, "dec", "Degrees."),
        Of(ref d, ref d.Band, "band", "The band's name in UTF-8, padded with zeros."),
        Of(ref d, ref d.Mag, "mag", "Magnitude."),
        Of(ref d, ref d.ScanAngle, "scan_angle", "Degrees from north through east."),
        Of(ref d, ref d.AlErrorMas, "al_error", "Mas along scan, or in dec with EquatorialErrors."),
        Of(ref d, ref d.AcErrorMas, "ac_error", "Mas across scan, or in ra with EquatorialErrors."),
        Of(ref d, ref d.AttitudeErrorMas, "attitude_error", "Mas."),
        Of(ref d, ref d.AfMag, "af_mag", "The magnitude in the astrometric CCDs."),
        Of(ref d, ref d.Window, "window",
            "The measures of the window's profile, packed as in WindowShape.cs; 0 if there are none."),
        Of(ref d, ref d.UsableWindows, "usable_windows", "0 to 10, or -1."),
        Of(ref d, ref d.Traits, "traits", "Bit flags."),
        Of(ref d, ref d.Verdict, "verdict", "Why it is rejected or suspect."),
        Of(ref d, ref d.CropSteps, "crop_steps", "At how many radii a deferred detection's group is known to be oversize."),
        Of(ref d, ref d.MagError, "mag_error", "The magnitude's error.").AddedIn(2, float.NaN),
        Of(ref d, ref d.Survey, "survey", "The built-in profile by which it was read.").AddedIn(2),
        Of(ref d, ref d.OffsetEastMas, "offset_east", "Mas: its exposure's offset, once the sky stage has measured it.")
            .AddedIn(2),
        Of(ref d, ref d.OffsetNorthMas, "offset_north", "Likewise.").AddedIn(2),
        Of(ref d, ref d.OpensSource, "opens_source", "A left-over detection that is the first of its source.").AddedIn(2),
        Of(ref d, ref d.Links, "links", "The catalogue sources that a left-over detection links to.").AddedIn(2),
        Of(ref d, ref d.Aligns, "aligns", "It takes part in measuring its exposure's offset.").AddedIn(2),
    ]);

    private static Layout<LinkCount> Describe(LinkCount l) =>
        new("LinkCounts", "A source's global link count is the sum of its rows.",
    [
        Of(ref l, ref l.SourceId, "source_id", "A source that straddles cells."),
        Of(ref l, ref l.Links, "links", "The detections of one cell that link to it."),
    ]);

    private static Layout<KeyRun> Describe(KeyRun k) => new("KeyRuns", "The keys of the rows that follow, run by run, ascending.",
    [
        Of(ref k, ref k.Key, "key", "A time window (minutes since 1850, plus 2; 0 for no usable time) or a nested HEALPix cell."),
        Of(ref k, ref k.Rows, "row_count", "The rows in the run."),
    ]);

    private static Layout<KeyRange> Describe(KeyRange k) => new("KeyRanges", "Ranges of time windows or cells.",
    [
        Of(ref k, ref k.First, "first", "The first key."),
        Of(ref k, ref k.Last, "last", "The last key, included."),
    ]);
}
