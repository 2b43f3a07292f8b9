using Gaia.Xm.Core;
using Gaia.Xm.Ingest;

namespace Gaia.Xm.Pipeline;

/// <summary>Checks the rows that a program gives from memory, as those of a file are checked.</summary>
public static class MemoryIntake
{
    public const string Label = "memory";

    private const int BatchRows = 4096;

    private const DetectionTraits GivenTraits =
        DetectionTraits.EquatorialErrors | DetectionTraits.SmSaturated | DetectionTraits.SmUnsaturated | DetectionTraits.Forced;

    /// <summary>
    /// Where the workspace names no profile, the first row decides: Gaia's if it has a scan angle, and else the generic one.
    /// </summary>
    public static SegmentSource Segment(Ledger ledger, IEnumerable<Detection> detections, Job job)
    {
        var (profile, present, invalid) =
            (FileIntake.LayoutOf(ledger, new Dictionary<string, string>()).Profile, OptionalColumns.TransitId, 0);
        return new(Label, () => profile.Length > 0
            ? profile
            : "generic", InBatches(detections.Select(Check)), () => present, _ => [Label]);

        Detection Check(Detection given)
        {
            if (profile.Length == 0)
            {
                FileIntake.CheckProfile(ledger, profile = float.IsNaN(given.ScanAngle) ? "generic" : "gaia");
            }

            var row = Checked(given) with { Survey = SurveyKinds.Named(profile) };
            present |= OptionalColumnsOf(row);
            if (row.IsUnplaced && invalid++ == 0)
            {
                job.Warn(
                    $"Detection {row.TransitId} has no usable time or position. It, and any like it, is rejected as invalid. "
                    + "Times are days since J2010.0, and positions are degrees.");
            }

            return row;
        }
    }

    public static IEnumerable<PooledList<Source>> Catalogue(IEnumerable<Source> sources) => InBatches(sources.Select(source =>
        Plausible.Ra(source.Ra) && Plausible.Dec(source.Dec)
        && MissionTime.FromJulianYear(source.RefEpoch) is >= MissionTime.Earliest and <= MissionTime.Latest
        && !double.IsInfinity(source.PmRa) && !double.IsInfinity(source.PmDec) && !double.IsInfinity(source.Parallax)
            ? source with { Ra = Angles.WrapRa(source.Ra) }
            : throw new InputException(
                $"Catalogue source {source.SourceId} has an impossible value. Ra and Dec are degrees, RefEpoch is a Julian year, "
                + "and a motion or parallax that is not known is NaN.")));

    private static Detection Checked(in Detection given)
    {
        bool timed = given.Time is >= MissionTime.Earliest and <= MissionTime.Latest,
            placed = Plausible.Ra(given.Ra) && Plausible.Dec(given.Dec);
        return new(given.TransitId, timed ? given.Time : double.NaN, 0, 0, Mag(given.Mag))
        {
            Ra = placed ? Angles.WrapRa(given.Ra) : double.NaN,
            Dec = placed ? given.Dec : double.NaN,
            Band = given.Band,
            MagError = Plausible.MagErrorOrNaN(given.MagError),
            ScanAngle = given.ScanAngle is >= -720 and <= 720 ? given.ScanAngle : float.NaN,
            AlErrorMas = Plausible.ErrorOrNaN(given.AlErrorMas),
            AcErrorMas = Plausible.ErrorOrNaN(given.AcErrorMas),
            AttitudeErrorMas = given.AttitudeErrorMas is >= 0 and < 1e30f ? given.AttitudeErrorMas : float.NaN,
            AfMag = Mag(given.AfMag),
            Window = given.Window,
            UsableWindows = given.UsableWindows is >= 0 and <= 10 ? given.UsableWindows : (sbyte)-1,
            Traits = given.Traits & GivenTraits,
            Verdict = timed && placed ? RejectReason.None : RejectReason.Invalid,
        };

        static float Mag(float mag) => double.IsNaN(Plausible.MagOrNaN(mag)) ? float.NaN : mag;
    }

    private static OptionalColumns OptionalColumnsOf(in Detection row) =>
        (float.IsNaN(row.Mag) ? 0 : OptionalColumns.Mag)
        | (float.IsNaN(row.MagError) ? 0 : OptionalColumns.MagError)
        | (float.IsNaN(row.ScanAngle) ? 0 : OptionalColumns.ScanAngle)
        | (float.IsNaN(row.AfMag) ? 0 : OptionalColumns.AfMag)
        | (float.IsNaN(row.AttitudeErrorMas) ? 0 : OptionalColumns.AttitudeError)
        | (row.Band == default ? 0 : OptionalColumns.Band)
        | (row.Has(DetectionTraits.SmSaturated | DetectionTraits.SmUnsaturated) ? OptionalColumns.SmSaturated : 0)
        | (row.Window.IsKnown ? OptionalColumns.WindowAl : 0)
        | (row.UsableWindows >= 0 ? OptionalColumns.UsableWindows : 0);

    private static IEnumerable<PooledList<T>> InBatches<T>(IEnumerable<T> rows)
        where T : unmanaged => rows.Chunk(BatchRows).Select(chunk =>
        {
            var batch = new PooledList<T>(chunk.Length);
            batch.Add(chunk);
            return batch;
        });
}
