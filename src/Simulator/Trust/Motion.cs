using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>A proper motion in mas a year and a parallax in mas, or their errors. What is not known is NaN.</summary>
internal readonly record struct Motion(double PmRa, double PmDec, double Parallax)
{
    public static readonly Motion Unknown = new(double.NaN, double.NaN, double.NaN);

    public double MasPerYear => Math.Sqrt(PmRa * PmRa + PmDec * PmDec);

    /// <summary>Chooses the three columns whose names end so, and gives the way to read a row of them.</summary>
    public static Func<CellBatch, int, Motion> Choose(NamedColumns columns, string suffix = "")
    {
        int ra = columns.Optional("pmra" + suffix), dec = columns.Optional("pmdec" + suffix);
        int parallax = columns.Optional("parallax" + suffix);
        return (cells, row) => new(cells.Real(ra, row), cells.Real(dec, row), cells.Real(parallax, row));
    }

    /// <summary>
    /// By star; empty where there is no catalogue with identifiers. The planted faults of a flawed catalogue do no harm: its
    /// false entries have identifiers of their own, which no detection's truth names.
    /// </summary>
    public static Dictionary<long, Motion> OfCatalogue(string? path)
    {
        var motions = new Dictionary<long, Motion>();
        using var table = path is null ? null : TableFile.Open(path);
        if (table?.Has("source_id") == true)
        {
            var columns = new NamedColumns(table);
            var (id, motionAt) = (columns.Needed("source_id"), Choose(columns));
            foreach (var cells in columns.Read())
            {
                for (int row = 0; row < cells.Rows; row++)
                {
                    motions[cells.Longs(id)[row]] = motionAt(cells, row);
                }
            }
        }

        return motions;
    }
}
