using System.Globalization;
using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>A carried cell is kept as text. Its column's type is the narrowest that loses nothing of any cell.</summary>
public static class CarriedCell
{
    public static ColumnType TypeOf(CellTypes seen) => seen switch
    {
        CellTypes.Boolean => ColumnType.Boolean,
        CellTypes.Float32 => ColumnType.Float32,
        CellTypes.None or > CellTypes.Boolean => ColumnType.Text,
        >= CellTypes.Float32 => seen.HasFlag(CellTypes.Huge) ? ColumnType.Text : ColumnType.Float64,
        >= CellTypes.Int64 => ColumnType.Int64,
        >= CellTypes.Int32 => ColumnType.Int32,
        _ => ColumnType.Int16,
    };

    /// <summary>What a cell adds to its column's type. A number in an unusual spelling is given the plain one.</summary>
    /// <param name="point">The file's decimal mark.</param>
    public static CellTypes Judge(ref ReadOnlySpan<byte> text, CellTypes declared, byte point)
    {
        if (declared == CellTypes.Text || NumberSpellings.IsNull(text))
        {
            return CellTypes.None;
        }

        var seen = Plain(text, declared);
        if (declared == CellTypes.Boolean && NumberSpellings.ReadFlag(text) is var flag and not double.NaN)
        {
            text = flag == 1 ? "true"u8 : "false"u8;
            return declared;
        }

        string? plain = seen == CellTypes.Text ? Respelled(text, declared, point) : null;
        if (plain is not null && Encoding.UTF8.GetBytes(plain) is var bytes && Plain(bytes, declared) != CellTypes.Text)
        {
            text = bytes;
            return Plain(bytes, declared);
        }

        return seen;
    }

    public static void Put(ReadOnlySpan<byte> text, TableBatch batch, int column, int row)
    {
        switch (batch.Columns[column].Type)
        {
            case ColumnType.Text:
                batch.Texts(column)[row] = Encoding.UTF8.GetString(text);
                break;
            case ColumnType.Boolean:
                batch.Bytes(column)[row] = (byte)NumberSpellings.ReadFlag(text);
                break;
            case ColumnType.Float32:
                batch.Floats(column)[row] = (float)Real(text);
                break;
            case ColumnType.Float64:
                batch.Doubles(column)[row] = Real(text);
                break;
            default:
                batch.Longs(column)[row] = Integer(text);
                break;
        }
    }

    /// <summary>The plain spelling of what may be a number, such as 1,5 or 1 000; else null.</summary>
    private static string? Respelled(ReadOnlySpan<byte> text, CellTypes declared, byte point)
    {
        if ((declared & CellTypes.Integers) != 0 && NumberSpellings.TryReadInteger(text, point, out long whole))
        {
            return whole.ToString(CultureInfo.InvariantCulture);
        }

        if (declared == CellTypes.None && point == ',')
        {
            return Encoding.UTF8.GetString(text).Replace(',', '.');
        }

        bool mayBeReal = (declared & CellTypes.Reals) != 0 && !text.Contains((byte)' ');
        double real = mayBeReal ? NumberSpellings.ReadReal(text, point) : double.NaN;
        return double.IsFinite(real) ? real.ToString(CultureInfo.InvariantCulture) : null;
    }

    /// <summary>NaN if it is no number.</summary>
    private static double Real(ReadOnlySpan<byte> text) =>
        text.IsEmpty ? double.NaN
        : DecimalParser.ScanReal(text, 0, (byte)'.', out double value) == text.Length ? value
        : Ascii.EqualsIgnoreCase(text.TrimStart("+-"u8), "inf"u8) ? (text[0] == '-' ? -1 : 1) * double.PositiveInfinity
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) ? value
        : double.NaN;

    private static long Integer(ReadOnlySpan<byte> text) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value)
            ? value
            : TableBatch.NullLong;

    /// <summary>Text such as 007 is no number, since it would not come back.</summary>
    private static CellTypes Plain(ReadOnlySpan<byte> text, CellTypes declared)
    {
        var digits = text.TrimStart("+-"u8);
        if (digits is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..])
        {
            return CellTypes.Text;
        }

        if ((declared & CellTypes.Reals) == 0 && !digits.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            return Integer(text) switch
            {
                TableBatch.NullLong => CellTypes.Text,
                > 1L << 53 or < -(1L << 53) => CellTypes.Int64 | CellTypes.Huge,
                > int.MaxValue or <= int.MinValue => CellTypes.Int64,
                _ when (declared & CellTypes.Integers) == 0 => CellTypes.Int64,
                > short.MaxValue or <= short.MinValue => CellTypes.Int32,
                _ => CellTypes.Int16,
            };
        }

        double real = Real(text);
        return Ascii.EqualsIgnoreCase(text, "true"u8) || Ascii.EqualsIgnoreCase(text, "false"u8) ? CellTypes.Boolean
            : double.IsNaN(real) || (double.IsInfinity(real) && char.IsAsciiDigit((char)digits[0])) ? CellTypes.Text
            : declared == CellTypes.Float32 ? declared
            : CellTypes.Float64;
    }
}
