using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

internal static class DeclaredTypes
{
    /// <summary>By its name in ECSV, VOTable or Avro. An unsigned integer is widened if its values need that.</summary>
    public static CellTypes Named(string? name) => name?.ToLowerInvariant() switch
    {
        "bool" or "boolean" or "bit" => CellTypes.Boolean,
        "int8" or "uint8" or "int16" or "uint16" or "unsignedbyte" or "short" => CellTypes.Int16,
        "int32" or "uint32" or "int" => CellTypes.Int32,
        "int64" or "uint64" or "long" => CellTypes.Int64,
        "float16" or "float32" or "float" => CellTypes.Float32,
        "float64" or "double" => CellTypes.Float64,
        "string" or "char" or "unicodechar" or "enumeration" => CellTypes.Text,
        _ => CellTypes.None,
    };

    /// <summary>By the first letter of a Fortran format, or of an IPAC table's type.</summary>
    public static CellTypes Lettered(string type) => type.TrimStart().ToLowerInvariant() switch
    {
        ['a' or 'c', ..] or ['d', 'a', ..] => CellTypes.Text,
        ['i' or 'l', ..] => CellTypes.Int64,
        ['f' or 'e' or 'd' or 'r', ..] => CellTypes.Float64,
        _ => CellTypes.None,
    };
}
