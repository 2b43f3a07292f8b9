using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Rubin gives a flux in nJy, and its error, where others give a magnitude. One that is not positive has none.</summary>
internal sealed class Fluxes
{
    /// <summary>The AB magnitude of 1 nJy, and 2.5 / ln 10.</summary>
    private const double ZeroPoint = 31.4, MagsPerE = 1.0857362047581294;

    private readonly int flux, error;

    private Fluxes(ColumnFinder columns)
    {
        flux = columns.Choose("mag", CellKind.Real);
        int index = columns.Table.IndexOf(columns.Headers["mag"].Name + "Err");
        error = index < 0 ? -1 : columns.Add("mag_error", new(index, CellKind.Real));
    }

    public int Column => flux;

    public static Fluxes? IfGiven(ColumnFinder columns) =>
        columns.Headers.Profile == "rubin" && columns.Headers.HeaderOf("mag").EndsWith("Flux", StringComparison.OrdinalIgnoreCase)
            ? new(columns)
            : null;

    public void Fill(CellBatch cells, Span<Detection> rows)
    {
        ReadOnlySpan<double> fluxes = cells.Doubles(flux), errors = cells.Optional(error);
        for (int i = 0; i < rows.Length; i++)
        {
            double mag = fluxes[i] > 0 ? Plausible.MagOrNaN(ZeroPoint - MagsPerE * PortableMath.Log(fluxes[i])) : double.NaN;
            if (!double.IsNaN(mag))
            {
                (rows[i].Mag, rows[i].MagError) = ((float)mag, Plausible.MagErrorOrNaN(MagsPerE * errors.At(i) / fluxes[i]));
            }
        }
    }
}
