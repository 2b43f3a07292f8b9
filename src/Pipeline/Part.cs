using System.Globalization;
using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>One of several processes that share an ingest or an export.</summary>
/// <param name="Number">Counts from 1.</param>
public sealed record Part(int Number, int Count)
{
    private const int Most = 10_000;

    public static Part Whole { get; } = new(1, 1);

    public bool IsWhole => Count == 1;

    public static Part Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count) && number >= 1 && number <= count && count <= Most
            ? new(number, count)
            : throw new InputException($"--part takes I/N, as in 2/8, with I from 1 to N and N at most {Most}; not '{text}'.");

    /// <summary>Things are dealt to the parts in turn.</summary>
    public bool Takes(int index) => index % Count == Number - 1;

    public IEnumerable<T> Of<T>(IEnumerable<T> all) => all.Where((_, index) => Takes(index));
}
