using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>What a Parquet column's stored values stand for.</summary>
internal static class LogicalTypes
{
    // Members of parquet.thrift's LogicalType; then of ConvertedType, which older writers use; then SchemaElement's scale.
    private const int Decimal = 5, Date = 6, Timestamp = 8, Integer = 10, Float16 = 15;
    private const int OldDecimal = 5, OldDate = 6, OldMillis = 9, OldMicros = 10, OldUInt32 = 13, OldUInt64 = 14;
    private const int OldUInt8 = 11, OldUInt16 = 12, OldInt8 = 15, OldInt16 = 16;
    private const int OldScale = 7;

    private const int UnixJulianDay = 2440588, LongestDecimal = 32;

    /// <summary>None for decimals and dates, which are known by their text.</summary>
    public static CellTypes TypesOf(ParquetField field)
    {
        var (logical, old) = (field.Node[ParquetField.Logical], field.Node[ParquetField.Converted]?.Number);
        return field.Type switch
        {
            _ when old is >= OldDecimal and <= OldMicros
                || (logical?[Decimal] ?? logical?[Date] ?? logical?[Timestamp]) is not null =>
                CellTypes.None,
            StoredType.Boolean => CellTypes.Boolean,
            StoredType.Int32 => old is OldUInt8 or OldUInt16 or OldInt8 or OldInt16 ? CellTypes.Int16 : CellTypes.Int32,
            StoredType.Int64 => CellTypes.Int64,
            StoredType.Double => CellTypes.Float64,
            _ => field.Type == StoredType.Float || logical?[Float16] is not null ? CellTypes.Float32 : CellTypes.Text,
        };
    }

    /// <summary>What adds a value of a page to a column.</summary>
    public static Action<CellColumn, PageValues, int> AdderOf(ParquetField field)
    {
        var (logical, old) = (field.Node[ParquetField.Logical], field.Node[ParquetField.Converted]?.Number);
        bool whole = field.Type is StoredType.Int32 or StoredType.Int64;
        bool unsigned = old is OldUInt32 or OldUInt64 || logical?[Integer]?[2]?.IsFalse == true;
        int? scale = old == OldDecimal || logical?[Decimal] is not null
            ? (int)Math.Clamp((logical?[Decimal]?[1] ?? field.Node[OldScale])?.Number ?? 0, 0, 100)
            : null;
        var unit = logical?[Timestamp]?[2];
        long? nanoseconds = old == OldDate || logical?[Date] is not null ? 86_400_000_000_000
            : old == OldMillis || unit?[1] is not null ? 1_000_000
            : old == OldMicros || unit?[2] is not null ? 1000
            : unit is not null ? 1
            : null;
        return field.Type switch
        {
            StoredType.Boolean => (column, page, i) => column.Add(page.Numbers[i] != 0),
            StoredType.Float => (column, page, i) => column.Add(BitConverter.Int32BitsToSingle((int)page.Numbers[i])),
            StoredType.Double => (column, page, i) => column.Add(BitConverter.Int64BitsToDouble(page.Numbers[i])),
            StoredType.Int96 => (column, page, i) => AddDate(column, NanosecondsOf(page.BytesAt(i))),
            _ when whole && nanoseconds is { } step => (column, page, i) => AddDate(column, (Int128)page.Numbers[i] * step),
            _ when whole && scale is { } places => (column, page, i) => AddDecimal(column, page.Numbers[i], places),
            StoredType.Int32 when unsigned => (column, page, i) => column.Add((long)(uint)page.Numbers[i]),
            StoredType.Int64 when unsigned => (column, page, i) => AddDecimal(column, (ulong)page.Numbers[i], 0),
            _ when whole => (column, page, i) => column.Add(page.Numbers[i]),
            _ when scale is { } places => (column, page, i) => AddDecimal(column, WholeOf(page.BytesAt(i)), places),
            _ when field.Width == 2 && logical?[Float16] is not null =>
                (column, page, i) => column.Add((float)BinaryPrimitives.ReadHalfLittleEndian(page.BytesAt(i))),
            _ => (column, page, i) => column.Add(page.BytesAt(i).TrimEnd((byte)0)),
        };
    }

    private static BigInteger WholeOf(ReadOnlySpan<byte> bytes) =>
        new(bytes[Math.Max(0, bytes.Length - LongestDecimal)..], isBigEndian: true);

    /// <summary>Impala's and Spark's timestamp: the nanoseconds of a day, and its Julian day number.</summary>
    private static Int128 NanosecondsOf(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadInt64LittleEndian(bytes)
        + (Int128)(BinaryPrimitives.ReadInt32LittleEndian(bytes[8..]) - (long)UnixJulianDay) * 86_400_000_000_000;

    /// <summary>As text, so that the value is rounded just as it is in a text file.</summary>
    private static void AddDecimal(CellColumn column, BigInteger whole, int places)
    {
        string digits = BigInteger.Abs(whole).ToString(CultureInfo.InvariantCulture).PadLeft(places + 1, '0');
        column.Add($"{(whole < 0 ? "-" : "")}{digits[..^places]}.{digits[^places..]}".TrimEnd('0').TrimEnd('.'));
    }

    private static void AddDate(CellColumn column, Int128 unixNanoseconds)
    {
        var ticks = DateTime.UnixEpoch.Ticks + unixNanoseconds / TimeSpan.NanosecondsPerTick;
        column.Add(ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
            ? new DateTime((long)ticks).ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture)
            : "(a date beyond the calendar)");
    }
}
