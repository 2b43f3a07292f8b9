using System.Buffers.Binary;

namespace Gaia.Xm.Tables;

/// <summary>The two ways in which Parquet packs integers into bits, as its Encodings.md defines them.</summary>
internal static class PackedIntegers
{
    /// <summary>The hybrid of runs of one value and groups of eight that are bit-packed.</summary>
    public static void ReadRuns<T>(ReadOnlySpan<byte> bytes, int width, Span<T> values)
        where T : System.Numerics.IBinaryInteger<T>
    {
        ParquetFraming.Require(width <= 32, "a page has an impossible width of bits");
        var data = new ByteCursor(bytes);
        while (!values.IsEmpty)
        {
            long head = data.Unsigned(), length = head >>> 1;
            ParquetFraming.Require(length <= int.MaxValue, "a page has an impossible run");
            int count = (int)Math.Min(values.Length, (head & 1) == 0 ? length : 8 * length);
            if ((head & 1) == 0)
            {
                values[..count].Fill(T.CreateTruncating(At(data.Take((width + 7) / 8), 0, width)));
            }
            else
            {
                // Some writers do not pad the last group.
                var packed = data.Take(((long)count * width + 7) / 8);
                for (int i = 0; i < count; i++)
                {
                    values[i] = T.CreateTruncating(At(packed, i, width));
                }
            }

            values = values[count..];
        }
    }

    /// <summary>Blocks of differences, each less the block's least, in miniblocks of their own widths. Sums wrap round.</summary>
    public static long[] ReadDeltas(ref ByteCursor data, int count)
    {
        long block = data.Unsigned(), miniblocks = data.Unsigned(), total = data.Unsigned(), value = data.Signed();
        ParquetFraming.Require(
            block is > 0 and <= int.MaxValue && miniblocks > 0 && block / miniblocks is > 0 and long size && size % 8 == 0
                && total == count,
            "a page of differences has an impossible header");
        long[] values = new long[count];
        values.AsSpan(0, Math.Min(1, count)).Fill(value);
        for (int done = 1; done < count;)
        {
            long least = data.Signed(), each = block / miniblocks;
            foreach (byte width in data.Take(miniblocks))
            {
                ParquetFraming.Require(done == count || width <= 64, "a page has an impossible width of bits");
                var packed = done < count ? data.Take(each * width / 8) : [];
                for (int i = 0; i < each && done < count; i++)
                {
                    value += least + At(packed, i, width);
                    values[done++] = value;
                }
            }
        }

        return values;
    }

    /// <summary>One of a row of values of some width, the lowest bit first.</summary>
    public static long At(ReadOnlySpan<byte> packed, int index, int width)
    {
        long bit = (long)index * width;
        var bytes = packed[(int)(bit >> 3)..];
        if (width <= 56 && bytes.Length >= sizeof(long))
        {
            return (BinaryPrimitives.ReadInt64LittleEndian(bytes) >> (int)(bit & 7)) & ((1L << width) - 1);
        }

        UInt128 word = 0;
        for (int i = Math.Min(bytes.Length, 9) - 1; i >= 0; i--)
        {
            word = (word << 8) | bytes[i];
        }

        return (long)((word >> (int)(bit & 7)) & ((UInt128.One << width) - 1));
    }
}
