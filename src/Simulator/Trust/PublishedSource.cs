using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>What a result's <c>sources</c> says of one. What it does not say is NaN.</summary>
/// <param name="IsFit">False where the values are copied from the run's catalogue.</param>
internal readonly record struct PublishedSource(long SourceId, Motion Motion, Motion Error, float Reliability, bool IsFit)
{
    /// <summary>The proper motion in units of its errors.</summary>
    public double Significance => double.Hypot(Motion.PmRa / Error.PmRa, Motion.PmDec / Error.PmDec);

    public static IEnumerable<PublishedSource> Read(string path)
    {
        using var table = TableFile.Open(path);
        var columns = new NamedColumns(table);
        var (id, motionAt, errorAt) = (columns.Needed("source_id"), Motion.Choose(columns), Motion.Choose(columns, "_error"));
        int reliability = columns.Optional("reliability"), solution = columns.Optional("solution", CellKind.Text);
        foreach (var cells in columns.Read())
        {
            for (int row = 0; row < cells.Rows; row++)
            {
                yield return new(
                    cells.Longs(id)[row], motionAt(cells, row), errorAt(cells, row),
                    (float)cells.Real(reliability, row),
                    IsFit: !cells.Utf8Text(solution, row).SequenceEqual("catalogue"u8));
            }
        }
    }
}
