using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>The columns to read a table with. Each is known by its number in the batches, or −1 if it is absent.</summary>
internal sealed class NamedColumns(TableFile table)
{
    private readonly List<ColumnChoice> choices = [];

    public int Needed(string name, CellKind kind = CellKind.Integer)
    {
        choices.Add(kind == CellKind.Integer ? table.Identifier(name) : table.Choose(name, kind));
        return choices.Count - 1;
    }

    public int Optional(string name, CellKind kind = CellKind.Real) => table.Has(name) ? Needed(name, kind) : -1;

    public IEnumerable<CellBatch> Read() => table.Read(choices);
}
