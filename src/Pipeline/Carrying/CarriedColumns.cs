using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The names and carried columns of a cycle's result. They follow a table's own columns, by its identifiers: a table with
/// <c>source_id</c> gets <c>source_name</c>, and one with <c>transit_id</c> gets <c>transit_name</c> and all that is carried.
/// </summary>
/// <example>
/// <code>
/// using var values = carried.For(solution.Candidates.Span, solution.MatchedDetections.Span);
/// using var whole = carried.Extend(batch, values);
/// </code>
/// </example>
public sealed class CarriedColumns
{
    private readonly ITransport transport;
    private readonly Carried catalogue;

    /// <summary>Listed only for a table of detections, since that opens every page of the ledger.</summary>
    private readonly Lazy<Carried[]> segments;

    /// <summary>The names of detections, if there are any, and then the carried columns.</summary>
    private readonly List<(Column Column, ColumnType Type)> ofDetections = [];

    /// <summary>For each segment, where each of its columns is in that list; −1 if nowhere.</summary>
    private readonly Lazy<int[][]> places;

    /// <param name="asWritten">Numbers keep their spelling, for a format that has no types.</param>
    public CarriedColumns(ITransport transport, Cycle cycle, bool asWritten = false)
    {
        (this.transport, catalogue) = (transport, cycle.Opened.Carried);
        var solved = cycle.SolvedSegments;
        segments = new(() => [.. solved.Seals(run => run.Columns.Length > 0).Select(seal => seal.Carried)]);
        var merged = SegmentRun.ColumnsOf(solved.Runs).Where(column => column.Name != "" || column.Width > 0)
            .OrderBy(column => column.Place).ThenBy(column => column.Name, StringComparer.Ordinal).ToList();
        var numbers = merged.Index().ToDictionary(column => column.Item.Name, column => column.Index);
        places = new(() =>
            [.. segments.Value.Select(
                set => Array.ConvertAll(set.Columns, column => numbers.GetValueOrDefault(column.Name, -1)))]);
        foreach (var column in merged)
        {
            string name = column.Name;
            while (ResultColumns.Taken.Contains(name) || (name != column.Name && numbers.ContainsKey(name)))
            {
                name = "input_" + name;
            }

            var type = CarriedCell.TypeOf(column.Types);
            var written = asWritten ? ColumnType.Text : type;
            ofDetections.Add((name == "" ? ResultColumns.NameOf("transit_id", column.Width) : new(name, written)
            {
                Unit = column.Unit == "" ? null : column.Unit,
                Description = column.Description == "" ? null : column.Description,
                Nullable = true,
                MaxLength = column.Width,
            }, type));
        }

        CarriesColumns = merged.Exists(column => column.Name != "");
    }

    public bool CarriesColumns { get; }

    /// <summary>The bytes that they add to a detection's row, at most.</summary>
    public int Width =>
        ofDetections.Sum(column => column.Column.MaxLength + 8) + (catalogue.HasNames ? catalogue.Columns[0].Width : 0);

    /// <summary>A table's own columns, and those that follow them.</summary>
    public Column[] After(IReadOnlyList<Column> own) =>
    [
        .. own,
        .. own.Where(IsNamed).Select(id => ResultColumns.NameOf(id.Name, catalogue.Columns[0].Width)),
        .. own.Any(IsTransit) ? ofDetections.Select(column => column.Column) : [],
    ];

    /// <summary>Reads what some rows need.</summary>
    /// <param name="sources">As the catalogue or the result gives them.</param>
    internal Found For(
        ReadOnlySpan<Source> sources, ReadOnlySpan<Detection> matched = default, ReadOnlySpan<Detection> rejected = default)
    {
        var found = new Found(new(), new());
        if (catalogue.HasNames)
        {
            found.Sources.Want(sources);
            found.Sources.Read(transport, [catalogue]);
        }

        if (ofDetections.Count > 0)
        {
            found.Detections.Want(matched);
            found.Detections.Want(rejected);
            found.Detections.Read(transport, matched.Length + rejected.Length > 0 ? segments.Value : []);
        }

        return found;
    }

    /// <summary>The names of those that have one, by identifier.</summary>
    public Dictionary<long, string> NamesOf(Source[] sources, Detection[] detections)
    {
        using var found = For(sources, detections);
        var named = sources.Select(row => (Id: row.SourceId, Name: found.Sources.NameOf(row.SourceId)))
            .Concat(detections.Select(row => (Id: row.TransitId, Name: found.Detections.NameOf(row.TransitId))));
        return named.Where(row => row.Name is not null).DistinctBy(row => row.Id).ToDictionary(row => row.Id, row => row.Name!);
    }

    /// <summary>Takes the rows of <c>sources</c>, and gives them with their names.</summary>
    public TableBatch Named(TableBatch own, ReadOnlySpan<SolvedSource> rows)
    {
        if (!catalogue.HasNames)
        {
            return own;
        }

        using (own)
        {
            using var found =
                For([.. rows.ToArray().Where(row => row.Status == SourceStatus.Persisting).Select(row => row.Source)]);
            return Extend(own, found);
        }
    }

    /// <summary>A copy of a batch's rows, or of some, with the columns that follow its own.</summary>
    internal TableBatch Extend(TableBatch own, Found found, Range? rows = null)
    {
        var batch = own.Copy(rows ?? Range.All, After(own.Columns));
        int next = own.Columns.Count;
        foreach (var (id, _) in own.Columns.Index().Where(column => IsNamed(column.Item)))
        {
            var ids = batch.Longs(id);
            var names = batch.Texts(next++);
            for (int row = 0; row < ids.Length; row++)
            {
                names[row] = row > 0 && ids[row] == ids[row - 1] ? names[row - 1] : found.Sources.NameOf(ids[row]);
            }
        }

        foreach (var (id, _) in own.Columns.Index().Where(column => IsTransit(column.Item) && ofDetections.Count > 0))
        {
            Fill(batch, next, batch.Longs(id), found.Detections);
        }

        return batch;
    }

    /// <summary>The identifier that a user means by an integer or a name.</summary>
    /// <exception cref="InputException">The text can be neither.</exception>
    public static long IdOf(string text) => Identifiers.Of(text) ?? throw new InputException(
        $"'{TextEncoding.Excerpt(text)}' is not an identifier. Give an integer with all its digits, or a name.");

    /// <summary>
    /// The same for a source, whose name may also have stood beside an integer. That takes a scan of the names.
    /// </summary>
    public long SourceIdOf(string text)
    {
        byte[] name = Encoding.UTF8.GetBytes(text.Trim());
        long id = IdOf(text);
        return id != Identifiers.OfName(name) ? id
            : transport.ReadCarried(catalogue.Records.Where(record => record.LeastId < Identifiers.LeastOfName))
                .SelectMany(rows => Enumerable.Range(0, rows.Count).Where(row => rows.NameOf(row).SequenceEqual(name))
                    .Select(row => rows.Rows[row].Id))
                .DefaultIfEmpty(id).Min();
    }

    /// <summary>If the search is refused, the message has the user's text in place of the integer.</summary>
    public static T Seek<T>(string text, long id, Func<long, T> search)
    {
        try
        {
            return search(id);
        }
        catch (InputException refusal) when (id >= Identifiers.LeastOfName)
        {
            throw new InputException(
                refusal.Message.Replace($"{id}", TextEncoding.Excerpt(text), StringComparison.Ordinal), refusal);
        }
    }

    private static bool IsTransit(Column column) => column.Name == "transit_id";

    private bool IsNamed(Column column) => catalogue.HasNames && column.Name is "source_id" or "old_source_id";

    private void Fill(TableBatch batch, int first, ReadOnlySpan<long> ids, CarriedValues values)
    {
        for (int column = first; column < batch.Columns.Count; column++)
        {
            batch.MakeNull(column);
        }

        for (int row = 0; row < ids.Length; row++)
        {
            var cells = values.CellsOf(ids[row], out int set);
            for (int number = 0, end; (end = cells.IndexOf(CarriedRows.CellEnd)) >= 0; number++, cells = cells[(end + 1)..])
            {
                if (end > 0 && places.Value[set][number] is var place
                    && (ofDetections[place].Type == ColumnType.Text || !NumberSpellings.IsNull(cells[..end])))
                {
                    CarriedCell.Put(cells[..end], batch, first + place, row);
                }
            }
        }
    }

    internal sealed record Found(CarriedValues Sources, CarriedValues Detections) : IDisposable
    {
        public void Dispose() => Disposal.DisposeAll(Sources, Detections);
    }
}
