namespace Gaia.Xm.Classifier;

/// <summary>
/// The cells of a density map. Along either axis they are 0.25″ wide out to 4″, and then eight to each doubling of the offset,
/// so that one small map holds both the root of a spike and its far tip.
/// </summary>
internal static class OffsetGrid
{
    /// <summary>Cells on each side of the source: out to 2304″.</summary>
    public const int Half = 89, Side = 2 * Half, Cells = Side * Side;

    public const int StepsPerDoubling = 8;

    private const double LinearArcsec = 2;

    /// <summary>A double's exponent and first three bits of mantissa count eighths of a doubling.</summary>
    private const int MantissaShift = 49;
    private static readonly long Origin = (BitConverter.DoubleToInt64Bits(LinearArcsec) >> MantissaShift) - StepsPerDoubling;

    /// <summary>Each cell's area, in square arcseconds.</summary>
    public static double[] Areas { get; } = Map(cell => BoxOf(cell).Area);

    /// <summary>The lower edge of a column or row, in arcseconds.</summary>
    public static double Edge(int index)
    {
        int steps = Math.Abs(index - Half);
        double offset = steps < StepsPerDoubling
            ? steps * LinearArcsec / StepsPerDoubling
            : BitConverter.Int64BitsToDouble((Origin + steps) << MantissaShift);
        return index < Half ? -offset : offset;
    }

    /// <summary>The cell of an offset, or −1 off the grid.</summary>
    public static int CellOf(double al, double ac) =>
        (IndexOf(al), IndexOf(ac)) is ( >= 0 and < Side and var column, >= 0 and < Side and var row) ? row * Side + column : -1;

    public static OffsetBox BoxOf(int cell) =>
        new(Edge(cell % Side), Edge(cell % Side + 1), Edge(cell / Side), Edge(cell / Side + 1));

    /// <summary>0 for the four cells at the source, 1 for the square round those, and so on.</summary>
    public static int StepsOut(int cell) =>
        Math.Max(Math.Abs(2 * (cell % Side) + 1 - Side), Math.Abs(2 * (cell / Side) + 1 - Side)) / 2;

    /// <summary>How many steps out the cell that holds an offset lies.</summary>
    public static int StepsTo(double arcsec) => arcsec < LinearArcsec
        ? (int)(arcsec * StepsPerDoubling / LinearArcsec)
        : (int)((BitConverter.DoubleToInt64Bits(arcsec) >> MantissaShift) - Origin);

    /// <summary>A value for each cell.</summary>
    public static T[] Map<T>(Func<int, T> valueOf)
    {
        var values = new T[Cells];
        for (int cell = 0; cell < Cells; cell++)
        {
            values[cell] = valueOf(cell);
        }

        return values;
    }

    /// <summary>For each cell, the sum over the cells within so many steps of it, along and across scan.</summary>
    public static double[] SumAround(double[] values, (int Al, int Ac) steps) =>
        SumAlong(SumAlong(values, steps.Al, 1), steps.Ac, Side);

    /// <summary>Few rectangles, perhaps overlapping, that cover the chosen cells and no others.</summary>
    public static OffsetBox[] Cover(bool[] chosen)
    {
        var (boxes, covered) = (new List<OffsetBox>(), new bool[Cells]);
        foreach (int seed in Enumerable.Range(0, Cells).Where(cell => chosen[cell] && !covered[cell]))
        {
            var (left, right, bottom, top) = (seed % Side, seed % Side + 1, seed / Side, seed / Side + 1);
            for (int size = 0; size != right - left + top - bottom;)
            {
                size = right - left + top - bottom;
                right += right < Side && Within(right, right + 1, bottom, top).All(cell => chosen[cell]) ? 1 : 0;
                top += top < Side && Within(left, right, top, top + 1).All(cell => chosen[cell]) ? 1 : 0;
                left -= left > 0 && Within(left - 1, left, bottom, top).All(cell => chosen[cell]) ? 1 : 0;
                bottom -= bottom > 0 && Within(left, right, bottom - 1, bottom).All(cell => chosen[cell]) ? 1 : 0;
            }

            Within(left, right, bottom, top).ToList().ForEach(cell => covered[cell] = true);
            boxes.Add(new(Edge(left), Edge(right), Edge(bottom), Edge(top)));
        }

        return [.. boxes];
    }

    private static IEnumerable<int> Within(int left, int right, int bottom, int top) =>
        Enumerable.Range(bottom, top - bottom).SelectMany(row => Enumerable.Range(row * Side + left, right - left));

    private static int IndexOf(double arcsec) => arcsec < 0 ? Half - 1 - StepsTo(-arcsec) : Half + StepsTo(arcsec);

    private static double[] SumAlong(double[] values, int steps, int stride)
    {
        var sums = new double[Cells];
        Span<double> before = stackalloc double[Side + 1];
        for (int line = 0; line < Side; line++)
        {
            int first = stride == 1 ? line * Side : line;
            for (int place = 0; place < Side; place++)
            {
                before[place + 1] = before[place] + values[first + place * stride];
            }

            for (int place = 0; place < Side; place++)
            {
                sums[first + place * stride] = before[Math.Min(Side, place + steps + 1)] - before[Math.Max(0, place - steps)];
            }
        }

        return sums;
    }
}
