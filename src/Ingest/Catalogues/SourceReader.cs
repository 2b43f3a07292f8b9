using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>
/// Makes sources of one file's rows. A faulty row refuses the file: to drop it would lose an identifier in silence.
/// </summary>
internal sealed class SourceReader : IRowReader<Source>
{
    // Ten times those of Barnard's star and of Proxima: beyond them, the unit is wrong.
    private const double MaxMotionMasPerYear = 100_000, MaxParallaxMas = 10_000;

    private readonly int id, ra, dec, epoch, pmRa, pmDec, parallax, mag, solution, generation;
    private readonly int raError, decError, pmRaError, pmDecError, parallaxError;
    private readonly double usualEpoch;
    private readonly ColumnFinder columns;
    private readonly SkyRotation? rotation;
    private readonly bool rotatesMotion;
    private readonly CarriedReader names;

    public SourceReader(ColumnFinder columns, CarriedInput carried)
    {
        this.columns = columns;
        columns.Require("source_id");
        id = columns.Identifier("source_id");
        (ra, dec) = columns.Position();
        rotation = SkyRotation.Of(columns.Headers["ra"], columns.Table.Path);

        // A table of galactic positions may give its motions in ra and dec.
        bool equatorialMotion = columns.Headers.HeaderOf("pmra").Contains("ra", StringComparison.OrdinalIgnoreCase);
        rotatesMotion = SkyRotation.IsGalactic(columns.Headers["ra"]) != equatorialMotion;
        (epoch, usualEpoch) = CatalogueEpoch.Of(columns);
        (pmRa, pmDec, parallax) = (columns.MasPerYear("pmra"), columns.MasPerYear("pmdec"), columns.Mas("parallax"));
        mag = columns.Magnitude("phot_g_mean_mag");
        (raError, decError, parallaxError) = (columns.Mas("ra_error"), columns.Mas("dec_error"), columns.Mas("parallax_error"));
        (pmRaError, pmDecError) = (columns.MasPerYear("pmra_error"), columns.MasPerYear("pmdec_error"));
        (solution, generation) = (columns.Choose("solution", CellKind.Text), columns.Choose("generation", CellKind.Real));
        names = new(carried, columns, id, "source_name", isLast: false);
    }

    public IEnumerable<Func<CellBatch>> Blocks() => columns.Table.Blocks(columns.Choices);

    public RowBatch<Source> Convert(CellBatch cells)
    {
        var batch = new RowBatch<Source>(cells.Rows);
        batch.Carried = names.Read(cells, batch.Warn);
        var rows = batch.Rows.Resize(cells.Rows);
        rows.Clear(); // Rows are compared as bytes, their padding too.
        for (int i = 0; i < rows.Length; i++)
        {
            Fill(ref rows[i], cells, i);
            DropPlaceholders(ref rows[i], cells, i, batch);
            if (FaultOf(rows[i], cells, i) is { } fault)
            {
                throw new InputException(fault);
            }

            Place(ref rows[i]);
        }

        for (int column = 0; column < cells.Columns.Length; column++)
        {
            batch.WarnOfUnreadable(cells, column, _ => true);
        }

        return batch;
    }

    private void Fill(ref Source row, CellBatch cells, int i)
    {
        (row.SourceId, row.Ra, row.Dec) = (cells.Longs(id)[i], Value(ra), Value(dec));
        row.RefEpoch = double.IsNaN(Value(epoch)) ? usualEpoch : Value(epoch);
        (row.PmRa, row.PmDec, row.Parallax) = (Value(pmRa), Value(pmDec), Value(parallax));
        row.Mag = Plausible.MagOrNaN(Value(mag));
        (row.RaError, row.DecError, row.ParallaxError) = (Error(raError), Error(decError), Error(parallaxError));
        (row.PmRaError, row.PmDecError) = (Error(pmRaError), Error(pmDecError));
        row.Generation = Value(generation) is >= 0 and <= short.MaxValue and var number ? (short)number : (short)0;
        bool fitted = Ascii.EqualsIgnoreCase(cells.Utf8Text(solution, i), "cluster"u8);
        row.Solution = fitted ? SolutionKind.Cluster : SolutionKind.Catalogue;

        double Value(int column) => cells.Real(column, i);

        float Error(int column) =>
            Placeholders.IsError(Written(cells, i, column)) ? float.NaN : Plausible.ErrorOrNaN(Value(column));
    }

    private double Written(CellBatch cells, int i, int column) =>
        column < 0 ? double.NaN : cells.Doubles(column)[i] / columns.Choices[column].Scale;

    private void DropPlaceholders(ref Source row, CellBatch cells, int i, RowBatch<Source> batch)
    {
        bool noMotion = Placeholders.IsMotion(Written(cells, i, pmRa), Written(cells, i, pmDec));
        if (noMotion)
        {
            (row.PmRa, row.PmDec) = (double.NaN, double.NaN);
            WarnOfPlaceholder(cells, i, Plausible.IsPlaceholder(Written(cells, i, pmRa)) ? pmRa : pmDec, batch);
        }

        if (Placeholders.IsParallax(Written(cells, i, parallax), noMotion))
        {
            row.Parallax = double.NaN;
            WarnOfPlaceholder(cells, i, parallax, batch);
        }
    }

    private void WarnOfPlaceholder(CellBatch cells, int i, int column, RowBatch<Source> batch) =>
        batch.Warn(
            () => $"{cells.Place(i, column)}: {Written(cells, i, column):G9} stands for a missing value. It is read as empty.");

    private void Place(ref Source row)
    {
        if (rotation is not null && rotatesMotion && row.HasMotion)
        {
            (row.PmRa, row.PmDec) = rotation.Motion(row.Ra, row.Dec, row.PmRa, row.PmDec);
        }

        (row.Ra, row.Dec) = rotation?.Position(row.Ra, row.Dec) ?? (Angles.WrapRa(row.Ra), row.Dec);
    }

    private string? FaultOf(in Source row, CellBatch cells, int i) =>
        cells.BrokenRows.TryGetValue(i, out string? reason) ? $"{cells.Place(i)}: {reason}. Correct or remove the row."
        : row.SourceId == TableBatch.NullLong ? cells.Complaint(i, id)
        : PositionFault.Of(cells, i, ra, dec) is { } fault ? $"{fault} Correct or remove the row."
        : epoch >= 0 && cells.Columns[epoch].Unreadable.ContainsKey(i) ? cells.Complaint(i, epoch, "a Julian year such as 2016.0")
        : !CatalogueEpoch.IsPossible(row.RefEpoch)
            ? $"{cells.Place(i, epoch)}: {row.RefEpoch} is not a Julian year from 1850 to 2100, such as 2016.0."
        : Math.Abs(row.PmRa) > MaxMotionMasPerYear ? TooLarge(cells, i, pmRa, "mas a year")
        : Math.Abs(row.PmDec) > MaxMotionMasPerYear ? TooLarge(cells, i, pmDec, "mas a year")
        : Math.Abs(row.Parallax) > MaxParallaxMas ? TooLarge(cells, i, parallax, "mas")
        : null;

    private static string TooLarge(CellBatch cells, int row, int column, string unit) =>
        $"{cells.Place(row, column)}: {cells.Doubles(column)[row]} {unit} is ten times that of any star. "
        + "Check the column's unit, and leave a missing value empty.";
}
