using System.Text.Json.Nodes;

namespace Gaia.Xm.Report;

/// <summary>Sources of several kinds, accumulated up to each magnitude limit as in the paper. The last row is all.</summary>
internal sealed class MagnitudeTable(int[] limits, string[] kinds)
{
    private readonly long[,] between = new long[limits.Length + 1, kinds.Length];

    public long Total => Row(limits.Length).Sum();

    public long this[int kind] => Row(limits.Length)[kind];

    /// <summary>A source with no magnitude counts in the last row alone.</summary>
    public void Add(double mag, int kind)
    {
        int row = limits.Length;
        while (row > 0 && mag < limits[row - 1])
        {
            row--;
        }

        between[row, kind]++;
    }

    public JsonArray Summary() => Json.Array(Enumerable.Range(0, limits.Length + 1).Select(row =>
    {
        var counts = Json.Object(kinds.Zip(Row(row)));
        counts.Insert(0, "brighter_than", row < limits.Length ? limits[row] : null);
        return counts;
    }));

    /// <param name="edr3">The paper's percentages, to stand below where they compare.</param>
    public void Write(Page page, string caption, string[] headings, double[] edr3)
    {
        var rows = new List<string[]>();
        for (int row = 0; row <= limits.Length; row++)
        {
            long[] counts = Row(row);
            long total = counts.Sum();
            if (total > 0)
            {
                string range = row < limits.Length ? $"{page.Magnitude} < {limits[row]}" : "All";
                rows.Add([range, Prose.Count(total), .. counts.Select(count => Cell(count, total))]);
            }
        }

        string[]? paper = page.IsGaia
            ? ["EDR3, all", "", .. edr3.Select(percent => double.IsNaN(percent) ? "" : $"{percent:F1}%")]
            : null;
        page.Table(caption, ["Magnitude", "Sources", .. headings], rows, paper);
    }

    private static string Cell(long count, long total) => $"{Prose.Percent(count, total)}\n{Prose.Count(count)}";

    private long[] Row(int row) =>
        [.. Enumerable.Range(0, kinds.Length)
            .Select(kind => Enumerable.Range(0, row + 1).Sum(brighter => between[brighter, kind]))];
}
