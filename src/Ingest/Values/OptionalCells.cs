namespace Gaia.Xm.Ingest;

internal static class OptionalCells
{
    /// <summary>A row's value in a column that the file may lack, and which is then empty: NaN if it does.</summary>
    public static double At(this ReadOnlySpan<double> optional, int row) =>
        (uint)row < (uint)optional.Length ? optional[row] : double.NaN;
}
