using System.Text;

namespace Gaia.Xm.Tables;

/// <summary>A column of a FITS ASCII table, whose numbers are written as Fortran reads them. A blank cell is null.</summary>
/// <param name="Decimals">How many of its digits are decimals, in a number that is written with no point.</param>
internal sealed record AsciiField(string? Null, int Decimals, double Scale, double Zero) : IStoredField
{
    public void Decode(ReadOnlySpan<byte> cell, CellColumn column)
    {
        cell = cell.Trim(" \0"u8);
        int implied = cell.Contains((byte)'.') ? 0 : Math.Min(Decimals, DecimalParser.PowersOfTen.Length - 1);
        if (cell.IsEmpty || Ascii.Equals(cell, Null))
        {
            column.AddNull();
        }
        else if ((implied > 0 || Scale != 1 || Zero != 0)
            && NumberSpellings.ReadReal(cell, (byte)'.') is var value and not double.NaN)
        {
            column.Add(value / DecimalParser.PowersOfTen[implied] * Scale + Zero);
        }
        else
        {
            column.Add(cell);
        }
    }
}
