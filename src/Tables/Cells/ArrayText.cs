using System.Buffers;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>An array as text: its elements between spaces, or as JSON and Python write a list.</summary>
public static class ArrayText
{
    private static readonly SearchValues<byte> Separators = SearchValues.Create(" \t\r\n,[]()"u8);
    private static readonly SearchValues<byte> Marks = SearchValues.Create(",[]()"u8);

    /// <summary>Adds each element to a column.</summary>
    public static void Split(ReadOnlySpan<byte> text, CellColumn column)
    {
        // Where commas part the elements, spaces do not.
        var ends = text is [(byte)'[' or (byte)'(', ..] && text.Contains((byte)',') ? Marks : Separators;
        while (text.IndexOfAnyExcept(Separators) is >= 0 and int start)
        {
            text = text[start..];
            bool quoted = text[0] is (byte)'"' or (byte)'\'';
            int length = quoted ? text[1..].IndexOf(text[0]) : text.IndexOfAny(ends);
            text = text[(quoted ? 1 : 0)..];
            column.Add(length < 0 ? text : text[..length]);
            text = length < 0 ? [] : text[(length + 1)..];
        }
    }

    public static void Append(PooledList<byte> text, ReadOnlySpan<byte> element)
    {
        var quote = element.ContainsAny(Separators) || element is [(byte)'\'', ..] ? "\""u8 : [];
        text.Add(quote);
        text.Add(element.IsEmpty ? "null"u8 : element);
        text.Add(quote);
        text.Add((byte)' ');
    }
}
