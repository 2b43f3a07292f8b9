using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

internal static class WindowText
{
    /// <summary>
    /// Reads "1 2 3", or an array as ECSV and Gaia's archive write it: [1,2,3] or (1, 2, 3). Nulls pad a short array.
    /// </summary>
    public static bool TryRead(ReadOnlySpan<byte> text, PooledList<float> samples)
    {
        samples.Clear();
        bool commasSeparate = text is [(byte)'[' or (byte)'(', ..] || !text.Contains((byte)' '), ended = false;
        var separators = commasSeparate ? " \t\r\n,[]()"u8 : " \t\r\n"u8;
        for (int at = 0; at < text.Length; at++)
        {
            int end = DecimalParser.ScanReal(text, at, (byte)'.', out double sample);
            if (end < 0 || (end < text.Length && text[end] != ' '))
            {
                end = text[at..].IndexOfAny(separators) is >= 0 and int length ? at + length : text.Length;
                var word = text[at..end].TrimEnd((byte)',');
                if (NumberSpellings.IsNull(word))
                {
                    (ended, at) = (ended || !word.IsEmpty, end);
                    continue;
                }

                sample = NumberSpellings.ReadReal(word, word.Contains((byte)',') ? (byte)',' : (byte)'.');
            }

            if (ended || !float.IsFinite((float)sample))
            {
                return false;
            }

            samples.Add((float)sample);
            at = end;
        }

        return true;
    }
}
