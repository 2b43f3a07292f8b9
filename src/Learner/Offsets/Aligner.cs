using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>An exposure's offset from the others, and its variance in each coordinate, in arcseconds.</summary>
internal readonly record struct MeasuredOffset(double East, double North, double Variance);

/// <summary>
/// Measures how far each exposure of one cell lies from the others, and sets that as its detections' offset where it is
/// significant. Only detections marked <see cref="Detection.Aligns"/> take part. A cell with few of them looks at its neighbours'
/// too. One thread uses it.
/// </summary>
public sealed class Aligner(XmSettings settings)
{
    public const int CellOrder = 7;

    /// <summary>With fewer detections in the cell, an exposure's offset is poorly known.</summary>
    private const int Thin = 12;

    /// <summary>The neighbours are worth reading if thin exposures hold this share of the cell's detections.</summary>
    private const double ThinShare = 0.02, BorrowedArcsec = 600;

    /// <summary>
    /// The χ² that an offset needs: on its own, and in a survey whose exposures are known to be further off than its error.
    /// </summary>
    private const double Significant = 16, Likely = 2;

    /// <summary>An offset under this share of the detections' errors changes nothing.</summary>
    private const double Slight = 0.25;

    private const double BadErrors = 5, BadOffsets = 5;

    private readonly Scans scans = new(settings);
    private readonly ErrorModel errors = new(settings);
    private readonly Landmarks landmarks = new(settings.Survey.MaxOffsetArcsec);
    private readonly Probes probes = new(thorough: settings.Survey.UsualOffsetMas > 0);
    private readonly List<(int Scan, double ErrorArcsec)> exposures = [];

    /// <summary>Those of the last cell.</summary>
    internal List<MeasuredOffset> Measurements { get; } = [];

    /// <summary>The exposures of the last cell that were moved.</summary>
    public List<ExposureOffset> Offsets { get; } = [];

    /// <param name="rows">A cell's detections, or those of a part of it, in time order.</param>
    /// <param name="rowsOf">Gives the detections of other cells, in any order.</param>
    public void Align(Span<Detection> rows, long cell, Func<List<long>, Detection[]> rowsOf)
    {
        int count = 0;
        foreach (ref var row in rows)
        {
            count += row.Aligns ? 1 : 0;
        }

        if (count == rows.Length || count == 0)
        {
            AlignAll(rows[..count], cell, rowsOf);
            return;
        }

        using var taking = new PooledList<Detection>();
        taking.Add(rows);
        taking.RemoveFrom(0, (in row) => !row.Aligns);
        AlignAll(taking.Span, cell, rowsOf);
        for (int row = 0, taken = 0; taken < count; row++)
        {
            rows[row] = rows[row].Aligns ? taking[taken++] : rows[row];
        }
    }

    private void AlignAll(Span<Detection> rows, long cell, Func<List<long>, Detection[]> rowsOf)
    {
        var centre = Healpix.DirectionOf(cell, CellOrder);
        var (ra, dec) = centre.ToRaDec();
        var plane = TangentPlane.At(ra, dec);
        int thinRows = Survey(rows, plane);
        if (thinRows > 0 && thinRows >= ThinShare * rows.Length && (settings.Survey.UsualOffsetMas > 0 || landmarks.IsAnyAstray))
        {
            var neighbours = new List<long>();
            Healpix.CellsNear(centre, Healpix.GreatestRadiusArcsec(CellOrder), CellOrder, neighbours);
            neighbours.Remove(cell);
            double reach = Healpix.GreatestRadiusArcsec(CellOrder) + BorrowedArcsec;
            var near = rowsOf(neighbours)
                .Where(row => row.Aligns && Vector3D.FromRaDec(row.Ra, row.Dec).ArcsecTo(centre) < reach);
            Detection[] all = [.. rows, .. near];
            Array.Sort(all, Detection.CompareByTime);
            Survey(all, plane);
            Move(all, plane);
            for (int own = 0, row = 0; own < rows.Length; row++)
            {
                if (all[row].TransitId == rows[own].TransitId)
                {
                    rows[own++] = all[row];
                }
            }
        }
        else
        {
            Move(rows, plane);
        }

        ListOffsets(rows);
    }

    /// <summary>Ties each exposure to the stars of those before it, and gives the number of detections in thin ones.</summary>
    private int Survey(Span<Detection> rows, in TangentPlane plane)
    {
        foreach (ref var row in rows)
        {
            (row.OffsetEastMas, row.OffsetNorthMas) = (0, 0);
        }

        scans.Load(rows);
        probes.Begin(rows, plane);
        landmarks.Clear();
        exposures.Clear();
        int thinRows = 0;
        for (int scan = 0; scan < scans.Count; scan++)
        {
            if (probes.Choose(rows, scans[scan], errors) is { IsEmpty: false } chosen)
            {
                landmarks.Add(rows[scans[scan][0]].Time, chosen);
                exposures.Add((scan, chosen[chosen.Length / 2].Error));
                thinRows += chosen.Length < Thin ? chosen.Length : 0;
            }
        }

        return thinRows;
    }

    private void Move(Span<Detection> rows, in TangentPlane plane)
    {
        Measurements.Clear();
        double usual = settings.Survey.UsualOffsetMas / 1000, most = settings.Survey.MaxOffsetArcsec;
        if (usual == 0 && !landmarks.IsAnyAstray && !landmarks.IsAnyShifted)
        {
            return;
        }

        foreach (var (exposure, offset) in OffsetFit.Solve(landmarks, plane, settings.Survey.Observer))
        {
            Measurements.Add(offset);
            var (scan, error) = exposures[exposure];
            double squared = offset.East * offset.East + offset.North * offset.North;
            if (squared > offset.Variance * (usual * usual > offset.Variance ? Likely : Significant)
                && squared > Slight * Slight * error * error && squared <= most * most)
            {
                var shift = plane.East * offset.East + plane.North * offset.North;
                foreach (int index in scans[scan])
                {
                    // In the detection's own east and north, which near a pole are not the plane's.
                    ref var row = ref rows[index];
                    var local = row.IsUnplaced ? default : TangentPlane.At(row.Ra, row.Dec);
                    (row.OffsetEastMas, row.OffsetNorthMas) = (Rounded(shift.Dot(local.East)), Rounded(shift.Dot(local.North)));
                }
            }
        }

        static float Rounded(double arcsec) => (float)(Math.Round(arcsec * 1e5) / 100);
    }

    private void ListOffsets(Span<Detection> rows)
    {
        Offsets.Clear();
        scans.Load(Measurements.Count > 0 ? rows : []);
        for (int scan = 0; scan < scans.Count; scan++)
        {
            if (rows[scans[scan][0]] is { HasOffset: true } row)
            {
                var offset = new ExposureOffset
                {
                    Time = row.Time,
                    Band = row.Band,
                    EastMas = row.OffsetEastMas,
                    NorthMas = row.OffsetNorthMas,
                    Detections = scans[scan].Length,
                };
                double bad = Math.Max(BadErrors * 1000 * errors.ArcsecOf(row), BadOffsets * settings.Survey.UsualOffsetMas);
                Offsets.Add(offset with { IsBad = offset.LengthMas > bad });
            }
        }
    }
}
