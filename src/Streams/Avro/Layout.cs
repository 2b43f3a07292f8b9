using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Gaia.Xm.Streams;

/// <summary>One field of a row struct, stored as an Avro <c>bytes</c> of little-endian elements.</summary>
public sealed record StoredColumn(string Name, string Doc, Type Element, int Offset, int Size)
{
    /// <summary>The first format version that has it.</summary>
    public int Since { get; private init; } = 1;

    /// <summary>Its value in a record of an earlier version.</summary>
    public byte[] Absent { get; private init; } = [];

    public StoredColumn AddedIn<TField>(int version, TField absent)
        where TField : unmanaged =>
        this with { Since = version, Absent = MemoryMarshal.AsBytes(new ReadOnlySpan<TField>(in absent)).ToArray() };

    public StoredColumn AddedIn(int version) => this with { Since = version, Absent = new byte[Size] };

    public static StoredColumn Of<TRow, TField>(ref TRow row, ref TField field, string name, string doc)
        where TRow : unmanaged
        where TField : unmanaged =>
        new(name, doc, typeof(TField), (int)Unsafe.ByteOffset(
            ref Unsafe.As<TRow, byte>(ref row), ref Unsafe.As<TField, byte>(ref field)), Unsafe.SizeOf<TField>());

    /// <summary>Copies so many elements between a column and rows, each side stepping by its own stride.</summary>
    public void Copy(ReadOnlySpan<byte> from, int fromStride, Span<byte> to, int toStride, int count)
    {
        if (count == 0)
        {
            return;
        }

        // These two slices are the bounds check for the unchecked loops.
        from = from[..((count - 1) * fromStride + Size)];
        to = to[..((count - 1) * toStride + Size)];
        switch (Size)
        {
            case 1: Copy<byte>(from, fromStride, to, toStride, count); break;
            case 2: Copy<short>(from, fromStride, to, toStride, count); break;
            case 4: Copy<int>(from, fromStride, to, toStride, count); break;
            case 8: Copy<long>(from, fromStride, to, toStride, count); break;
            default:
                for (int i = 0; i < count; i++)
                {
                    from.Slice(i * fromStride, Size).CopyTo(to[(i * toStride)..]);
                }

                break;
        }
    }

    private static void Copy<T>(ReadOnlySpan<byte> from, nint fromStride, Span<byte> to, nint toStride, nint count)
        where T : unmanaged
    {
        ref byte source = ref MemoryMarshal.GetReference(from), target = ref MemoryMarshal.GetReference(to);
        for (nint read = 0, written = 0; count > 0; count--, read += fromStride, written += toStride)
        {
            Unsafe.WriteUnaligned(ref Unsafe.Add(ref target, written), Unsafe.ReadUnaligned<T>(ref Unsafe.Add(ref source, read)));
        }
    }
}

/// <summary>
/// How rows of a struct are stored: an Avro record with the row count, then one <c>bytes</c> for each column. A column whose
/// rows are all the same holds one element, so values that a survey lacks cost nothing.
/// </summary>
public record Layout(string Name, string Doc, int Stride, StoredColumn[] Columns)
{
    private const int RowsAtOnce = 32;

    /// <summary>Gives a row with a bit set wherever some row differs from the one before it.</summary>
    public void FindChanges(ReadOnlySpan<byte> rows, Span<byte> changes)
    {
        // A stretch of 32 rows is a whole number of vectors, whatever the stride.
        int stretch = RowsAtOnce * Stride, at = Stride;
        Span<byte> found = stackalloc byte[stretch];
        var sums = MemoryMarshal.Cast<byte, Vector256<byte>>(found);
        for (; at + stretch <= rows.Length; at += stretch)
        {
            var these = MemoryMarshal.Cast<byte, Vector256<byte>>(rows.Slice(at, stretch));
            var before = MemoryMarshal.Cast<byte, Vector256<byte>>(rows.Slice(at - Stride, stretch));
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] |= these[i] ^ before[i];
            }
        }

        for (int i = 0; at + i < rows.Length; i++)
        {
            found[i] |= (byte)(rows[at + i] ^ rows[at + i - Stride]);
        }

        changes.Clear();
        for (at = 0; at < Math.Min(stretch, rows.Length); at += Stride)
        {
            for (int i = 0; i < changes.Length; i++)
            {
                changes[i] |= found[at + i];
            }
        }
    }
}

public sealed record Layout<T>(string Name, string Doc, StoredColumn[] Columns) : Layout(Name, Doc, Unsafe.SizeOf<T>(), Columns)
    where T : unmanaged;
