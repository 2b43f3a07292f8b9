using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Finds the cells of a map that stand out over the field, with windows of cells from the smallest to the widest. Each window
/// sees only what those before it left, so a dense spike stays sharp, while a sparse tip or halo is found whole.
/// </summary>
internal sealed class WindowSearch
{
    /// <summary>
    /// The logarithm of the likelihood ratio that makes a window significant: 5σ by itself, and 2.5σ beside a find.
    /// </summary>
    private const double Alone = 12, Beside = 3;

    /// <summary>
    /// Where stars cannot be told, each puts its few detections in one cell, and chance clumps are this much likelier.
    /// </summary>
    private const double Clumping = 4;

    private static readonly (int Al, int Ac)[] Windows = [(0, 0), (1, 1), (4, 1), (1, 4), (3, 3), (6, 6)];

    private readonly DensityMap map;
    private readonly FieldLevel field;
    private readonly double odds;

    /// <summary>Each window, and the cells that it added.</summary>
    private readonly List<((int Al, int Ac) Window, bool[] Cells)> finds = [];

    /// <param name="odds">The least ratio of the excess to the field.</param>
    public WindowSearch(DensityMap map, FieldLevel field, double odds, bool starsRecur)
    {
        (this.map, this.field, this.odds) = (map, field, odds);
        double clumping = starsRecur ? 1 : Clumping;
        foreach (var window in Windows)
        {
            Search(window, clumping);
        }
    }

    public bool[] Found { get; } = new bool[OffsetGrid.Cells];

    /// <summary>
    /// For each cell, the spurious detections to expect: each find's excess, spread over the window that found it.
    /// </summary>
    public double[] SmoothedExcess()
    {
        var smooth = new double[OffsetGrid.Cells];
        foreach (var (window, cells) in finds)
        {
            // Even a well-filled cell gives one detection's worth to those round it, where the next sky's may fall.
            bool sharp = window == (0, 0);
            var (al, ac) = sharp ? (1, 1) : window;
            double[] excess = OffsetGrid.Map(cell => cells[cell] ? map.Passing[cell] - field.Passing[cell] : 0);
            double[] shared = sharp ? OffsetGrid.Map(cell => cells[cell] ? 1.0 : 0) : excess;
            double[] spread = OffsetGrid.SumAround(shared, (al, ac));
            for (int cell = 0; cell < OffsetGrid.Cells; cell++)
            {
                smooth[cell] += excess[cell] - shared[cell] + spread[cell] / ((2 * al + 1) * (2 * ac + 1));
            }
        }

        return smooth;
    }

    private void Search((int Al, int Ac) window, double clumping)
    {
        double[] seen = Left(map.Passing), expected = Left(field.Passing), real = Left(field.All);
        double[] near = OffsetGrid.SumAround(OffsetGrid.Map(cell => Found[cell] ? 1.0 : 0), (window.Al + 1, window.Ac + 1));
        double[] significant =
            OffsetGrid.SumAround(OffsetGrid.Map(cell => StandsOut(cell, beside: near[cell] > 0) ? 1.0 : 0), window);
        bool[] added = OffsetGrid.Map(cell => significant[cell] > 0 && !Found[cell]);
        for (int cell = 0; cell < OffsetGrid.Cells; cell++)
        {
            Found[cell] |= added[cell];
        }

        finds.Add((window, added));

        double[] Left(double[] values) => OffsetGrid.SumAround(OffsetGrid.Map(cell => Found[cell] ? 0 : values[cell]), window);

        bool StandsOut(int cell, bool beside) =>
            seen[cell] >= (beside ? 2 : 4) && seen[cell] - expected[cell] is var excess && excess > odds * real[cell]
            && expected[cell] > 0
            && seen[cell] * PortableMath.Log(seen[cell] / expected[cell]) - excess > (beside ? Beside : Alone) * clumping;
    }
}
