namespace Gaia.Xm.Tables;

public enum TableFormat
{
    Csv,
    Ecsv,
    Parquet,
    Fits,
    Votable,
    Hats,
}
