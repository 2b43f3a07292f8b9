namespace Gaia.Xm.Core;

[Experimental("GaiaXmInternal")]
public static class Spelling
{
    /// <summary>" Did you mean …?" for the nearest choice, or nothing if none is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> choices)
    {
        string lower = typed.ToLowerInvariant();
        string? best = choices.MinBy(Unlikeness);
        return best is not null && Unlikeness(best) <= Math.Max(2, typed.Length / 3) ? $" Did you mean {best}?" : "";

        int Unlikeness(string choice) =>
            Math.Min(Edits(lower, choice.ToLowerInvariant()),
                lower.Length > 3 && choice.Contains(lower, StringComparison.OrdinalIgnoreCase) ? 2 : int.MaxValue);
    }

    private static int Edits(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int replacing = diagonal + (letter == b[j - 1] ? 0 : 1), addingOrDropping = 1 + Math.Min(row[j], row[j - 1]);
                (diagonal, row[j]) = (row[j], Math.Min(replacing, addingOrDropping));
            }
        }

        return row[^1];
    }
}
