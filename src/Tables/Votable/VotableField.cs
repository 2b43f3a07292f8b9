using System.Globalization;

namespace Gaia.Xm.Tables;

/// <summary>A FIELD.</summary>
/// <param name="Null">The text that stands for null.</param>
internal sealed record VotableField(
    InputColumn About, string? Datatype, string? Arraysize, string? Reference, string? Null = null)
{
    /// <summary>In the order of <see cref="Primitive"/>.</summary>
    private static readonly string[] Datatypes =
    [
        "boolean", "bit", "unsignedByte", "short", "int", "long", "float", "double", "floatComplex", "doubleComplex",
        "char", "unicodeChar",
    ];

    /// <summary>How it is stored in BINARY and BINARY2, or null if its attributes make no sense.</summary>
    /// <returns>Also the values in one step of a variable array's count: 3 for the size 3x*.</returns>
    public (BinaryField Field, long Step)? Binary()
    {
        string[] sizes = (string.IsNullOrWhiteSpace(Arraysize) ? "1" : Arraysize.Trim()).Split('x');
        bool variable = sizes[^1].EndsWith('*');
        double step = sizes.SkipLast(variable ? 1 : 0)
            .Aggregate(1.0, (product, size) => product * (uint.TryParse(size, out uint n) ? n : double.NaN));
        int type = Array.IndexOf(Datatypes, Datatype);
        long? blank = long.TryParse(Null, CultureInfo.InvariantCulture, out long value) ? value : null;
        double? realBlank = double.TryParse(Null, CultureInfo.InvariantCulture, out double real) ? real : null;
        int word = sizes.Length > 1 && Datatype is "char" or "unicodeChar" && int.TryParse(sizes[0], out int letters)
            ? letters
            : 0;
        var stored = new BinaryField((Primitive)type, variable ? -1 : (long)step)
        {
            Null = blank,
            RealNull = realBlank,
            WordLength = word,
        };
        return type < 0 || !(step <= Limits.LineBytes) ? null : (stored, (long)step);
    }
}
