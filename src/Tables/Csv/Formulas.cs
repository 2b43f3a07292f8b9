using System.Globalization;
using System.Text;

namespace Gaia.Xm.Tables;

/// <summary>A spreadsheet would run a user's text such as =A1 as a formula, unless an apostrophe stands before it.</summary>
public static class Formulas
{
    public static string Defused(string text) => IsFormula(text) ? $"'{text}" : text;

    public static ReadOnlySpan<byte> Undefused(ReadOnlySpan<byte> text) =>
        text is [(byte)'\'', .. var rest] && IsFormula(Encoding.UTF8.GetString(rest)) ? rest : text;

    /// <summary>Numbers and angles with a sign are left alone.</summary>
    private static bool IsFormula(string text) =>
        text is ['=' or '@', ..] || (text is ['+' or '-', ..] && text.Any(char.IsLetter)
            && !double.TryParse(text, CultureInfo.InvariantCulture, out _)
            && !text[1..].Equals("inf", StringComparison.OrdinalIgnoreCase));
}
