namespace Gaia.Xm.Tables;

/// <summary>In the order of parquet.thrift's Type.</summary>
internal enum StoredType
{
    Boolean,
    Int32,
    Int64,
    Int96,
    Float,
    Double,
    Bytes,
    FixedBytes,
}

/// <summary>A leaf of a Parquet schema, which is a column.</summary>
/// <param name="Name">A list goes by its own name, and a struct's member by the names joined with dots.</param>
/// <param name="Defined">The definition level of an entry that has a value.</param>
/// <param name="Element">That of an entry that is an element of its list, null or not. Below it, the list is empty.</param>
/// <param name="Repeated">The highest repetition level; 0 for a column in no list.</param>
internal sealed record ParquetField(string Name, ThriftValue Node, int Defined, int Element, int Repeated)
{
    // Field numbers of SchemaElement, and values of FieldRepetitionType and ConvertedType.
    public const int Children = 5, Converted = 6, Logical = 10;
    private const int TypeField = 1, TypeLength = 2, Repetition = 3, NameField = 4;
    private const int Required = 0, RepeatedType = 2, ConvertedList = 3, LogicalList = 3;

    public StoredType Type { get; } = Node[TypeField]?.Number is >= 0 and <= (long)StoredType.FixedBytes and long type
        ? (StoredType)type
        : throw new InvalidDataException("a column in it has no type");

    /// <summary>The bytes of a value, where all have as many; else 0.</summary>
    public int Width => Type switch
    {
        StoredType.Int32 or StoredType.Float => 4,
        StoredType.Int64 or StoredType.Double => 8,
        StoredType.Int96 => 12,
        StoredType.FixedBytes => (int)Math.Clamp(Node[TypeLength]?.Number ?? 0, 1, Limits.LineBytes),
        _ => 0,
    };

    /// <param name="schema">The tree laid out flat, each node before its children.</param>
    public static List<ParquetField> LeavesOf(IReadOnlyList<ThriftValue> schema, string path)
    {
        var leaves = new List<ParquetField>();
        int next = 1;
        ParquetFraming.Require(schema.Count > 0, "it has no schema");
        Walk(schema[0], "", (0, 0, 0), wrapper: false, 1);
        return leaves;

        // A list is a group that holds a repeated wrapper, which holds the element. The two add nothing to the name.
        void Walk(ThriftValue parent, string prefix, (int Defined, int Element, int Repeated) above, bool wrapper, int depth)
        {
            Limits.Check(depth, Limits.Nesting, path, "levels of nesting");
            bool list = parent[Converted]?.Number == ConvertedList || parent[Logical]?[LogicalList] is not null;
            for (long child = parent[Children]?.Number ?? 0; child > 0; child--)
            {
                ParquetFraming.Require(next < schema.Count, "its schema is incomplete");
                var node = schema[next++];
                long repetition = node[Repetition]?.Number ?? Required;
                string own = TextEncoding.Excerpt(node[NameField]?.Text ?? "", 1000);
                bool nameless = list || (wrapper && parent[Children]!.Number == 1);
                string name = nameless ? prefix : prefix == "" ? own : $"{prefix}.{own}";
                int defined = above.Defined + (repetition == Required ? 0 : 1);
                (int Defined, int Element, int Repeated) levels =
                    repetition == RepeatedType ? (defined, defined, above.Repeated + 1) : above with { Defined = defined };
                if (node[Children]?.Number > 0 || node[TypeField] is null)
                {
                    Walk(node, name, levels, wrapper: list, depth + 1);
                }
                else
                {
                    leaves.Add(new(name, node, levels.Defined, levels.Element, levels.Repeated));
                    Limits.Check(leaves.Count, Limits.Columns, path, "columns");
                }
            }
        }
    }
}
