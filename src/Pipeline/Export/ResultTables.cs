using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>Solutions as the rows of the result's tables, less what is carried.</summary>
internal sealed class ResultTables
{
    private readonly Column[] detectionColumns, matchColumns, rejectedColumns, sourceColumns;
    private readonly bool withDoubt;

    /// <param name="withDoubt">False for a result of format 1, which is written as its release wrote it.</param>
    public ResultTables(bool withDetections, OptionalColumns present, bool withDoubt)
    {
        this.withDoubt = withDoubt;
        detectionColumns = !withDetections ? [] : [.. ResultColumns.Detection, .. If(OptionalColumns.Band, ResultColumns.Band)];
        Column[] later = withDetections && withDoubt ? If(OptionalColumns.MagError, ResultColumns.MagError) : [];
        matchColumns = [.. ResultColumns.Matches, .. detectionColumns, .. withDoubt ? ResultColumns.Doubt : [], .. later];
        rejectedColumns = [.. ResultColumns.Rejected, .. detectionColumns, .. later];
        sourceColumns = [.. ResultColumns.Sources, .. withDoubt ? ResultColumns.Quality : []];

        Column[] If(OptionalColumns given, Column column) => present.HasFlag(given) ? [column] : [];
    }

    public IEnumerable<(string Name, Column[] Columns)> All =>
    [
        ("matches", matchColumns), ("rejected", rejectedColumns), ("sources", sourceColumns), ("lineage", ResultColumns.Lineage),
        .. withDoubt ? [("photometry", ResultColumns.Photometry)] : Array.Empty<(string, Column[])>(),
    ];

    /// <summary>A solution's rows in each of them.</summary>
    public TableBatch[] Of(Solution solution, Solution? unseen) =>
    [
        Matches(solution), Rejected(solution), Sources((unseen ?? solution).Sources.Span),
        Lineage((unseen ?? solution).Lineage.Span),
        .. withDoubt ? [Photometry.Of(solution)] : Array.Empty<TableBatch>(),
    ];

    private void AddDetections(TableBatch batch, int first, Column[] columns, ReadOnlySpan<Detection> rows)
    {
        if (detectionColumns.Length == 0)
        {
            return;
        }

        Span<double> time = batch.Doubles(first), ra = batch.Doubles(first + 1), dec = batch.Doubles(first + 2);
        var mag = batch.Floats(first + 3);
        for (int i = 0; i < rows.Length; i++)
        {
            (time[i], ra[i], dec[i], mag[i]) = (rows[i].Time, rows[i].Ra, rows[i].Dec, rows[i].Mag);
        }

        var magError = ReferenceEquals(columns[^1], ResultColumns.MagError) ? batch.Floats(columns.Length - 1) : [];
        for (int i = 0; i < magError.Length; i++)
        {
            magError[i] = rows[i].MagError;
        }

        var names = new Dictionary<ulong, string?> { [0] = null };
        var band = detectionColumns.Length > ResultColumns.Detection.Length ? batch.Texts(first + 4) : [];
        for (int i = 0; i < band.Length; i++)
        {
            band[i] = names.TryGetValue(rows[i].Band.Code, out string? name)
                ? name
                : names[rows[i].Band.Code] = rows[i].Band.ToString();
        }
    }

    private static void AddQualities(TableBatch batch, int first, ReadOnlySpan<SolvedSource> rows)
    {
        for (int pair = 0; pair < Correlations.Count; pair++, first++)
        {
            var correlation = batch.Doubles(first);
            for (int i = 0; i < rows.Length; i++)
            {
                correlation[i] = Thousandths(rows[i].Quality.Correlations[pair]);
            }
        }

        Span<double> unitWeightError = batch.Doubles(first), reliability = batch.Doubles(first + 3);
        Span<double> firstTime = batch.Doubles(first + 1), lastTime = batch.Doubles(first + 2);
        for (int i = 0; i < rows.Length; i++)
        {
            ref readonly var q = ref rows[i].Quality;
            (unitWeightError[i], reliability[i]) = (Thousandths(q.UnitWeightError), Thousandths(q.Reliability));
            (firstTime[i], lastTime[i]) = (q.FirstTime, q.LastTime);
        }

        static double Thousandths(float value) => float.IsNaN(value) ? double.NaN : Math.Round(value * 1000.0) / 1000;
    }

    public TableBatch Sources(ReadOnlySpan<SolvedSource> rows)
    {
        var batch = new TableBatch(sourceColumns, rows.Length);
        if (sourceColumns.Length > ResultColumns.Sources.Length)
        {
            AddQualities(batch, ResultColumns.Sources.Length, rows);
        }

        Span<long> id = batch.Longs(0), transits = batch.Longs(15), generation = batch.Longs(16);
        Span<byte> status = batch.Bytes(1), kind = batch.Bytes(2);
        Span<double> epoch = batch.Doubles(3), ra = batch.Doubles(4), dec = batch.Doubles(5), mag = batch.Doubles(14);
        Span<double> pmRa = batch.Doubles(6), pmDec = batch.Doubles(7), parallax = batch.Doubles(8);
        Span<float> raError = batch.Floats(9), decError = batch.Floats(10);
        Span<float> pmRaError = batch.Floats(11), pmDecError = batch.Floats(12), parallaxError = batch.Floats(13);
        for (int i = 0; i < rows.Length; i++)
        {
            ref readonly var s = ref rows[i].Source;
            (id[i], status[i], kind[i], transits[i], generation[i]) =
                (s.SourceId, (byte)rows[i].Status, (byte)s.Solution, rows[i].MatchedTransits, s.Generation);
            (epoch[i], ra[i], dec[i], pmRa[i], pmDec[i], parallax[i], mag[i]) =
                (s.RefEpoch, s.Ra, s.Dec, s.PmRa, s.PmDec, s.Parallax, s.Mag);
            (raError[i], decError[i], pmRaError[i], pmDecError[i], parallaxError[i]) =
                (s.RaError, s.DecError, s.PmRaError, s.PmDecError, s.ParallaxError);
        }

        return batch;
    }

    private static TableBatch Lineage(ReadOnlySpan<Lineage> rows)
    {
        var batch = new TableBatch(ResultColumns.Lineage, rows.Length);
        Span<long> old = batch.Longs(0), successor = batch.Longs(1);
        var fate = batch.Bytes(2);
        for (int i = 0; i < rows.Length; i++)
        {
            (old[i], successor[i], fate[i]) =
                (rows[i].OldSourceId, rows[i].NewSourceId == 0 ? TableBatch.NullLong : rows[i].NewSourceId, (byte)rows[i].Fate);
        }

        return batch;
    }

    public TableBatch Matches(Solution solution)
    {
        var rows = solution.Matches.Span;
        var batch = new TableBatch(matchColumns, rows.Length);
        Span<long> transit = batch.Longs(0), source = batch.Longs(1), ambiguous = batch.Longs(4);
        var lowPriority = batch.Bytes(2);
        var distance = batch.Doubles(3);
        for (int i = 0; i < rows.Length; i++)
        {
            (transit[i], lowPriority[i], distance[i], ambiguous[i]) =
                (rows[i].TransitId, rows[i].LowPriority ? (byte)1 : (byte)0, rows[i].DistanceMas, rows[i].Ambiguous);
        }

        foreach (ref var solved in solution.Sources.Span)
        {
            source[..solved.MatchedTransits].Fill(solved.Source.SourceId);
            source = source[solved.MatchedTransits..];
        }

        if (Array.IndexOf(matchColumns, ResultColumns.Doubt[0]) is >= 0 and int first)
        {
            var probability = batch.Doubles(first);
            var blended = batch.Bytes(first + 1);
            for (int i = 0; i < rows.Length; i++)
            {
                (probability[i], blended[i]) = (rows[i].Probability, rows[i].Blended ? (byte)1 : (byte)0);
            }
        }

        AddDetections(batch, ResultColumns.Matches.Length, matchColumns, solution.MatchedDetections.Span);
        return batch;
    }

    private TableBatch Rejected(Solution solution)
    {
        var rows = solution.Rejected.Span;
        var batch = new TableBatch(rejectedColumns, rows.Length);
        var transit = batch.Longs(0);
        var reason = batch.Bytes(1);
        for (int i = 0; i < rows.Length; i++)
        {
            (transit[i], reason[i]) = (rows[i].TransitId, (byte)rows[i].Reason);
        }

        AddDetections(batch, ResultColumns.Rejected.Length, rejectedColumns, solution.RejectedDetections.Span);
        return batch;
    }
}
