using System.Buffers.Binary;
using System.Text;

namespace Gaia.Xm.Core;

/// <summary>A photometric band: its name in eight bytes, the same on every worker. The default value is no band.</summary>
public readonly record struct Band(ulong Code)
{
    private const int Width = sizeof(ulong);

    public static Band Named(string name) => Named(Encoding.UTF8.GetBytes(name));

    /// <summary>Letter case counts, since r and R are different filters. A longer name keeps three letters and a hash.</summary>
    public static Band Named(ReadOnlySpan<byte> utf8)
    {
        Span<byte> code = stackalloc byte[Width];
        code.Clear();
        if (!utf8.TryCopyTo(code))
        {
            ulong hash = 0;
            foreach (byte letter in utf8)
            {
                hash = Hashing.Mix(hash + letter);
            }

            utf8[..3].CopyTo(code);
            code[3] = (byte)'~';
            for (int i = 4; i < Width; i++, hash /= 36)
            {
                code[i] = "0123456789abcdefghijklmnopqrstuvwxyz"u8[(int)(hash % 36)];
            }
        }

        return new(BinaryPrimitives.ReadUInt64LittleEndian(code));
    }

    public override string ToString()
    {
        Span<byte> code = stackalloc byte[Width];
        BinaryPrimitives.WriteUInt64LittleEndian(code, Code);
        return Encoding.UTF8.GetString(code.TrimEnd((byte)0));
    }
}
