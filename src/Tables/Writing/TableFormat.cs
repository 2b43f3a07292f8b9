namespace Gaia.Xm.Tables;

internal enum TableFormat
{
    Csv,
    Ecsv,
    Parquet,
    Fits,
    Votable,
    Hats,
}
