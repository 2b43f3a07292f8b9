using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>Streams the tables of an earlier result, in whichever format they were written.</summary>
internal sealed class EarlierResult(string folder)
{
    private static readonly string[] SourceColumns = ["ra", "dec", "ref_epoch", "pmra", "pmdec", "phot_g_mean_mag"];

    private readonly string sources = Find(folder, "sources"), matches = Find(folder, "matches");

    public void ReadSources(Action<TracedSource> add)
    {
        using var table = TableFile.Open(sources);
        var reals = SourceColumns.Select(name => table.Choose(name, CellKind.Real));
        foreach (var batch in table.Read([table.Identifier("source_id"), .. reals]))
        {
            for (int row = 0; row < batch.Rows; row++)
            {
                double ra = Within(batch, row, 1, -360, 360), dec = Within(batch, row, 2, -90, 90);
                var source = new Source(Identifier(batch, row, 0), ra, dec, Within(batch, row, 3, 1000, 3000));
                (source.PmRa, source.PmDec, source.Mag) = (batch.Real(4, row), batch.Real(5, row), batch.Real(6, row));
                add(TracedSource.Of(source));
            }
        }
    }

    /// <param name="add">Takes a transit's identifier and its source's.</param>
    public void ReadMatches(Action<long, long> add)
    {
        using var table = TableFile.Open(matches);
        foreach (var batch in table.Read(table.Identifier("transit_id"), table.Identifier("source_id")))
        {
            for (int row = 0; row < batch.Rows; row++)
            {
                add(Identifier(batch, row, 0), Identifier(batch, row, 1));
            }
        }
    }

    private static string Find(string folder, string name) => TableFile.Find(folder, name) ?? throw new InputException(
        $"--previous: {folder} {(Directory.Exists(folder) ? $"has no {name} table" : "is not a folder")}. Name the --out folder "
        + "of an earlier run or export.");

    private static long Identifier(CellBatch batch, int row, int column) =>
        batch.Longs(column)[row] is var id and not TableBatch.NullLong
            ? id
            : throw new InputException(batch.Complaint(row, column));

    private static double Within(CellBatch batch, int row, int column, double least, double most) =>
        batch.Doubles(column)[row] is var value && value >= least && value <= most
            ? value
            : throw new InputException(
                $"{batch.Place(row, column)}: a number from {least} to {most} is expected. "
                    + "Name an unedited result with --previous.");
}
