using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

internal enum Primitive
{
    Logical,
    Bit,
    Byte,
    Short,
    Int,
    Long,
    Float,
    Double,
    Complex,
    DoubleComplex,
    Char,
    WideChar,
}

/// <summary>The way in which a column's cells are stored in rows of one width.</summary>
internal interface IStoredField
{
    void Decode(ReadOnlySpan<byte> cell, CellColumn column);
}

/// <summary>A column of big-endian values, as FITS defines them and VOTable borrows them.</summary>
/// <param name="Count">The values in a cell, or −1 if each cell gives its own count.</param>
internal sealed record BinaryField(Primitive Type, long Count) : IStoredField
{
    /// <summary>The stored integer that stands for null.</summary>
    public long? Null { get; init; }

    /// <summary>The real that does, which VOTable allows beside NaN.</summary>
    public double? RealNull { get; init; }

    /// <summary>A value is stored × <see cref="Scale"/> + <see cref="Zero"/>.</summary>
    public double Scale { get; init; } = 1;

    public double Zero { get; init; }

    /// <summary><see cref="Zero"/> to its last digit, where that keeps integers whole: so FITS stores unsigned ones.</summary>
    public Int128? WholeZero { get; init; } = 0;

    /// <summary>A time as two doubles, which are to be added.</summary>
    public bool IsDoublet { get; init; }

    /// <summary>The letters in each word of a cell that is an array of text, or 0.</summary>
    public int WordLength { get; init; }

    public CellTypes Types => Type switch
    {
        Primitive.Logical => CellTypes.Boolean,
        Primitive.Bit => Count == 1 ? CellTypes.Boolean : CellTypes.Text,
        > Primitive.Double => CellTypes.Text,
        _ when Scale != 1 || WholeZero is null || (Type == Primitive.Float && Zero != 0) => CellTypes.Float64,
        Primitive.Byte or Primitive.Short => CellTypes.Int16,
        Primitive.Int => CellTypes.Int32,
        Primitive.Long => CellTypes.Int64,
        Primitive.Float => CellTypes.Float32,
        _ => CellTypes.Float64,
    };

    public bool IsArray(bool variable) =>
        Type is Primitive.Char or Primitive.WideChar
            ? WordLength > 0
            : Type != Primitive.Bit && !IsDoublet && (variable || Count > 1);

    public long BytesOf(long count) => Type switch
    {
        Primitive.Bit => (count + 7) / 8,
        Primitive.Logical or Primitive.Byte or Primitive.Char => count,
        Primitive.Short or Primitive.WideChar => 2 * count,
        Primitive.Int or Primitive.Float => 4 * count,
        Primitive.DoubleComplex => 16 * count,
        _ => 8 * count,
    };

    public void Decode(ReadOnlySpan<byte> cell, CellColumn column)
    {
        int size = (int)BytesOf(Type is Primitive.Char or Primitive.WideChar ? WordLength : 1);
        if (cell.IsEmpty)
        {
            column.AddNull();
        }
        else if (IsDoublet && cell.Length == 16)
        {
            column.Add(
                (BinaryPrimitives.ReadDoubleBigEndian(cell) + BinaryPrimitives.ReadDoubleBigEndian(cell[8..])) * Scale + Zero);
        }
        else if (Type == Primitive.Bit && Count > 1 && column.Kind == CellKind.Text)
        {
            string bits = string.Concat(cell.ToArray().Select(eight => $"{eight:B8}"));
            column.Add(bits.AsSpan(0, (int)Math.Min(Count, bits.Length)));
        }
        else if (size == 0 || (cell.Length == size && WordLength == 0))
        {
            DecodeOne(cell, column);
        }
        else
        {
            var elements = column.BeginArray();
            for (int at = 0; at + size <= cell.Length; at += size)
            {
                DecodeOne(cell.Slice(at, size), elements);
            }

            column.EndArray();
        }
    }

    private void DecodeOne(ReadOnlySpan<byte> value, CellColumn column)
    {
        switch (Type)
        {
            case Primitive.Char:
                column.Add(value.IndexOf((byte)0) is >= 0 and int end ? value[..end] : value);
                break;
            case Primitive.WideChar:
                column.Add(Encoding.BigEndianUnicode.GetString(value).Split('\0')[0]);
                break;
            case Primitive.Double when BinaryPrimitives.ReadDoubleBigEndian(value) == RealNull:
            case Primitive.Float when BinaryPrimitives.ReadSingleBigEndian(value) == (float?)RealNull:
                column.AddNull();
                break;
            case Primitive.Double:
                column.Add(BinaryPrimitives.ReadDoubleBigEndian(value) * Scale + Zero);
                break;
            case Primitive.Float when Scale == 1 && Zero == 0:
                column.Add(BinaryPrimitives.ReadSingleBigEndian(value));
                break;
            case Primitive.Float:
                column.Add(BinaryPrimitives.ReadSingleBigEndian(value) * Scale + Zero);
                break;
            case Primitive.Logical:
                column.Add(value[0] == 0 ? [] : value);
                break;
            case Primitive.Bit:
                // The standard puts a lone bit first in its byte, and astropy does not.
                column.Add(value[0] != 0);
                break;
            case Primitive.Complex or Primitive.DoubleComplex:
                column.Add("(a complex number)"u8);
                break;
            default:
                DecodeInteger(value, column);
                break;
        }
    }

    private void DecodeInteger(ReadOnlySpan<byte> value, CellColumn column)
    {
        long stored = Type switch
        {
            Primitive.Long => BinaryPrimitives.ReadInt64BigEndian(value),
            Primitive.Int => BinaryPrimitives.ReadInt32BigEndian(value),
            Primitive.Short => BinaryPrimitives.ReadInt16BigEndian(value),
            _ => value[0],
        };
        if (stored == Null)
        {
            column.AddNull();
        }
        else if (Scale != 1 || WholeZero is not { } zero)
        {
            column.Add(stored * Scale + Zero);
        }
        else if (stored + zero is var whole && whole == (long)whole)
        {
            column.Add((long)whole);
        }
        else
        {
            column.Add(whole.ToString(CultureInfo.InvariantCulture));
        }
    }
}
