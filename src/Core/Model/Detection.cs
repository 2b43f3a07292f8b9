namespace Gaia.Xm.Core;

/// <summary>One anonymous sighting. A value that the survey does not give is NaN, unless said otherwise.</summary>
public record struct Detection
{
    public long TransitId;

    /// <summary>Days since J2010.0, in TCB.</summary>
    public double Time;

    /// <summary>Degrees, ICRS, as seen from the observer; <see cref="Ra"/> is in [0, 360).</summary>
    public double Ra, Dec;

    public Band Band;

    public float Mag = float.NaN;

    public float MagError = float.NaN;

    /// <summary>Degrees: 0 when scanning towards north, 90 towards east.</summary>
    public float ScanAngle = float.NaN;

    /// <summary>Along and across scan; or in dec and in ra, with <see cref="DetectionTraits.EquatorialErrors"/>.</summary>
    public float AlErrorMas = float.NaN, AcErrorMas = float.NaN;

    public float AttitudeErrorMas = float.NaN;

    /// <summary>The magnitude measured in the astrometric CCDs.</summary>
    public float AfMag = float.NaN;

    public WindowShape Window;

    /// <summary>0 to 10, or −1 where not given.</summary>
    public sbyte UsableWindows = -1;

    public DetectionTraits Traits;

    /// <summary>Why the detection is rejected, or under suspicion: see <see cref="IsSuspect"/>.</summary>
    public RejectReason Verdict;

    /// <summary>On a deferred detection: at how many radii its group is already known to be oversize.</summary>
    [Experimental("GaiaXmInternal")]
    public byte CropSteps;

    [Experimental("GaiaXmInternal")]
    public SurveyKind Survey;

    /// <summary>On a detection that is left over for the search for fast stars: it is the first of its source.</summary>
    [Experimental("GaiaXmInternal")]
    public bool OpensSource;

    /// <summary>On such a detection: the catalogue sources that it links to.</summary>
    [Experimental("GaiaXmInternal")]
    public byte Links;

    /// <summary>Enough others were seen round it in the same minute to measure its exposure's offset.</summary>
    [Experimental("GaiaXmInternal")]
    public bool Aligns;

    /// <summary>Its exposure's offset, which <see cref="Direction"/> takes off. Ra and dec stay as they were given.</summary>
    [Experimental("GaiaXmInternal")]
    public float OffsetEastMas, OffsetNorthMas;

    public Detection(long transitId, double time, double ra, double dec, float mag = float.NaN) =>
        (TransitId, Time, Ra, Dec, Mag) = (transitId, time, Angles.WrapRa(ra), dec, mag);

    public readonly Vector3D Direction => HasOffset
        ? TangentPlane.At(Ra, Dec).DirectionAt(OffsetEastMas / -1000.0, OffsetNorthMas / -1000.0)
        : Vector3D.FromRaDec(Ra, Dec);

    [Experimental("GaiaXmInternal")]
    public readonly bool HasOffset => OffsetEastMas != 0 || OffsetNorthMas != 0;

    /// <summary>
    /// In a spike region: it links nothing, and is rejected unless it falls on a star seen at other scan angles.
    /// </summary>
    public readonly bool IsSuspect => Verdict is RejectReason.BrightSource or RejectReason.VeryBrightSource;

    /// <summary>Rejected as it was read: it may lack a time or a position.</summary>
    [Experimental("GaiaXmInternal")]
    public readonly bool IsUnplaced => Verdict is RejectReason.Invalid or RejectReason.NonDetection;

    /// <summary>Rejected for good: it bears on no other detection of its cell.</summary>
    [Experimental("GaiaXmInternal")]
    public readonly bool IsInert => Verdict != RejectReason.None && !IsSuspect;

    public readonly bool Has(DetectionTraits trait) => (Traits & trait) != 0;

    /// <summary>The order of every stage: by time, then by identifier.</summary>
    public static int CompareByTime(Detection a, Detection b) =>
        a.Time.CompareTo(b.Time) is var order and not 0 ? order : a.TransitId.CompareTo(b.TransitId);
}

[Flags]
public enum DetectionTraits : byte
{
    None = 0,

    /// <summary>The errors are in dec and ra, whatever the scan angle.</summary>
    EquatorialErrors = 1,

    /// <summary>The sky mapper's window has saturated samples. Neither this nor the next is set where it is not known.</summary>
    SmSaturated = 2,

    SmUnsaturated = 4,

    /// <summary>On a pass list: never rejected.</summary>
    Kept = 8,

    /// <summary>The file had no identifier, so it is a hash and says nothing of time, telescope or CCD.</summary>
    HashedId = 16,

    /// <summary>From an alert's history, and perhaps rounded. It never replaces the row as first reported.</summary>
    Copy = 32,

    /// <summary>Measured at a position that was given beforehand, so it enters no fit.</summary>
    Forced = 64,

    /// <summary>On a stored row: it takes back an earlier row with this identifier.</summary>
    Withdrawn = 128,
}
