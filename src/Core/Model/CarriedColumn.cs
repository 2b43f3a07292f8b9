namespace Gaia.Xm.Core;

/// <summary>What a column is declared to hold, or has been seen to. The numbers are stored, so they never change.</summary>
[Experimental("GaiaXmInternal")]
[Flags]
public enum CellTypes : byte
{
    None = 0,
    Int16 = 1,
    Int32 = 2,
    Int64 = 4,

    /// <summary>An integer that a double cannot hold.</summary>
    Huge = 8,
    Float32 = 16,
    Float64 = 32,
    Boolean = 64,
    Text = 128,
    Integers = Int16 | Int32 | Int64 | Huge,
    Reals = Float32 | Float64,
}

/// <summary>An input column whose cells are kept, as text, for the result.</summary>
/// <param name="Place">Its number in its file, or in the user's list.</param>
[Experimental("GaiaXmInternal")]
public sealed record CarriedColumn(string Name, int Place = 0, string Unit = "", string Description = "")
{
    /// <summary>The first of every list of columns: the text that names a row.</summary>
    public static CarriedColumn Names { get; } = new("") { Types = CellTypes.Text };

    public CellTypes Types { get; init; }

    /// <summary>The UTF-8 bytes of its longest cell.</summary>
    public int Width { get; init; }

    /// <summary>One column of two files. Their order plays no part.</summary>
    public CarriedColumn With(CarriedColumn other) =>
        new(Name, Math.Min(Place, other.Place), Either(Unit, other.Unit), Either(Description, other.Description))
        {
            Types = Types | other.Types,
            Width = Math.Max(Width, other.Width),
        };

    private static string Either(string a, string b) => b == "" || (a != "" && string.CompareOrdinal(a, b) < 0) ? a : b;
}
