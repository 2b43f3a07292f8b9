using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Gaia.Xm.Streams;

/// <summary>One field of a row struct, stored as an Avro <c>bytes</c> of little-endian elements.</summary>
internal sealed record StoredColumn(string Name, string Doc, Type Element, int Offset, int Size)
{
    public static StoredColumn Of<TRow, TField>(ref TRow row, ref TField field, string name, string doc)
        where TRow : unmanaged
        where TField : unmanaged =>
        new(name, doc, typeof(TField), (int)Unsafe.ByteOffset(ref Unsafe.As<TRow, byte>(ref row), ref Unsafe.As<TField, byte>(ref field)), Unsafe.SizeOf<TField>());

    public bool IsConstant(ReadOnlySpan<byte> rows, int stride) => Size switch
    {
        1 => AllEqual<byte>(rows, stride),
        2 => AllEqual<short>(rows, stride),
        4 => AllEqual<int>(rows, stride),
        8 => AllEqual<long>(rows, stride),
        _ => false,
    };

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

    private bool AllEqual<T>(ReadOnlySpan<byte> rows, nint stride)
        where T : unmanaged, IEquatable<T>
    {
        ref byte start = ref MemoryMarshal.GetReference(rows);
        var first = MemoryMarshal.Read<T>(rows[Offset..]);
        for (nint at = Offset + stride; at < rows.Length; at += stride)
        {
            if (!Unsafe.ReadUnaligned<T>(ref Unsafe.Add(ref start, at)).Equals(first))
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>
/// How rows of a struct are stored: an Avro record with the row count, then one <c>bytes</c> for each column. A column whose
/// rows are all the same holds one element, so values that a survey lacks cost nothing.
/// </summary>
internal record Layout(string Name, string Doc, int Stride, StoredColumn[] Columns);

internal sealed record Layout<T>(string Name, string Doc, StoredColumn[] Columns) : Layout(Name, Doc, Unsafe.SizeOf<T>(), Columns)
    where T : unmanaged;
