using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>One group's detections as points on a tangent plane, numbered scan by scan.</summary>
internal sealed class Field(XmSettings settings)
{
    /// <summary>Magnitudes in any further band of a group are not compared.</summary>
    private const int MostBands = 32;

    private readonly Scans scans = new(settings);
    private readonly ErrorEllipse errors = new(settings);
    private readonly Band[] bands = new Band[MostBands];
    private Point[] points = [];
    private int[] pointOf = [];

    public int Count { get; private set; }

    public int ScanCount { get; private set; }

    /// <summary>The scans with a sound detection.</summary>
    public int SoundScans { get; private set; }

    public int SoundCount { get; private set; }

    public int SuspectCount { get; private set; }

    public int ForcedCount { get; private set; }

    public int DoubleCount => Count - SoundCount - SuspectCount - ForcedCount;

    public int BandCount { get; private set; }

    /// <summary>Every flag that some point has.</summary>
    public Quality Qualities { get; private set; }

    public double MeanError { get; private set; }

    /// <summary>That of the group.</summary>
    public double RadiusArcsec { get; private set; }

    public TangentPlane Plane { get; private set; }

    /// <summary>The time, in days since J2010.0, from which <see cref="Point.Years"/> count.</summary>
    public double MidTime { get; private set; }

    /// <summary>Half the group's span of time.</summary>
    public double HalfYears { get; private set; }

    public ref Point this[int point] => ref points[point];

    /// <summary>The point of the group's detection of that index.</summary>
    public int PointOf(int detection) => pointOf[detection];

    public int DetectionOf(int point) => scans[points[point].Scan][point - scans.StartOf(points[point].Scan)];

    public (int Start, int End) PointsOf(int scan) => (scans.StartOf(scan), scans.StartOf(scan + 1));

    public void Load(in DetectionGroup group, ReadOnlySpan<int> partners)
    {
        var detections = group.Detections;
        Arrays.Reserve(ref points, detections.Length);
        Arrays.Reserve(ref pointOf, detections.Length);
        scans.Load(detections);
        RadiusArcsec = group.RadiusArcsec;
        var plane = Plane = TangentPlane.At(detections[0].Ra, detections[0].Dec);
        MidTime = (detections[0].Time + detections[^1].Time) / 2;
        HalfYears = (detections[^1].Time - MidTime) / MissionTime.DaysPerYear;
        (Count, ScanCount, Qualities) = (detections.Length, scans.Count, Quality.Good);
        SoundScans = SoundCount = SuspectCount = ForcedCount = BandCount = 0;
        var observer = settings.Survey.Observer;
        double errorSum = 0;
        for (int scan = 0, next = 0; scan < ScanCount; scan++)
        {
            int soundBefore = SoundCount;
            foreach (int index in scans[scan])
            {
                ref readonly var detection = ref detections[index];
                pointOf[index] = next;
                ref var point = ref points[next++];
                var position = observer.PositionAu(detection.Time);
                (point.X, point.Y) = plane.Project(group.Directions[index]);
                (point.ParallaxX, point.ParallaxY) = (-position.Dot(plane.East), -position.Dot(plane.North));
                point.Years = (detection.Time - MidTime) * (1 / MissionTime.DaysPerYear);
                errors.Weigh(ref point, detection, plane);
                (point.Mag, point.ScanAngle, point.Scan) = (detection.Mag, detection.ScanAngle, scan);
                point.Band = float.IsFinite(detection.Mag) ? NumberOf(detection.Band) : -1;
                point.Role = detection.Has(DetectionTraits.Forced) ? Role.Forced
                    : detection.IsSuspect ? Role.Suspect
                    : !partners.IsEmpty && partners[index] >= 0 ? Role.Double
                    : Role.Sound;
                point.Quality = ClusterRejection.QualityOf(detection, settings.Rejection);
                Qualities |= point.Quality;
                SoundCount += point.Role == Role.Sound ? 1 : 0;
                SuspectCount += point.Role == Role.Suspect ? 1 : 0;
                ForcedCount += point.Role == Role.Forced ? 1 : 0;
                errorSum += point.Error;
            }

            SoundScans += SoundCount > soundBefore ? 1 : 0;
        }

        MeanError = errorSum / Count;
        if (DoubleCount > 0)
        {
            LinkDoubles(partners);
        }
    }

    private void LinkDoubles(ReadOnlySpan<int> partners)
    {
        for (int index = 0; index < Count; index++)
        {
            ref var point = ref points[pointOf[index]];
            if (point.Role == Role.Double)
            {
                point.Partner = pointOf[partners[index]];
                ref var partner = ref points[point.Partner];
                if (partner.Role != Role.Sound)
                {
                    throw new ArgumentException($"The partner of detection {index} is a suspect or a double.", nameof(partners));
                }

                partner.Quality |= point.Quality & Quality.Kept;
            }
        }
    }

    private int NumberOf(Band band)
    {
        for (int number = 0; number < BandCount; number++)
        {
            if (bands[number].Code == band.Code)
            {
                return number;
            }
        }

        if (BandCount == MostBands)
        {
            return -1;
        }

        bands[BandCount] = band;
        return BandCount++;
    }
}
