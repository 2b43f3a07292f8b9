using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// What one stage has written to one topic, as differences: each round adds a layer, which takes back some earlier rows and gives
/// new ones. Layers are merged now and then, so that their number grows only as the logarithm of the data. It never changes.
/// </summary>
internal sealed class DeltaLog(DeltaLog.Layer[] layers)
{
    /// <summary>Fewer layers than this are merged only if much of them is taken back.</summary>
    private const int FewestMerged = 6;

    private Batch[]? records;

    public static DeltaLog Empty { get; } = new([]);

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Layer> Layers => layers;

    /// <summary>In the order in which they count.</summary>
    public Batch[] Records => records ??= Join(layers);

    public long Rows => layers.Sum(layer => layer.Rows);

    /// <summary>The round from which its layers are worth merging, if any: they have grown to half of the one before.</summary>
    public int? WorthMergingFrom
    {
        get
        {
            var (from, newer, takenBack) = (layers.Length, 0L, 0L);
            for (int i = layers.Length - 1; i >= 0; i--)
            {
                from = 2 * newer >= layers[i].Rows ? i : from;
                (newer, takenBack) = (newer + layers[i].Rows, takenBack + layers[i].RowsTakenBack);
            }

            return layers.Length - from >= FewestMerged || (from == 0 && layers.Length > 1 && 8 * takenBack > newer)
                ? layers[from].FirstRound
                : null;
        }
    }

    public Batch[] Before(int round) => Join(Array.FindAll(layers, layer => layer.LastRound < round));

    public Batch[] Of(int round) => layers is [.., var last] && last.LastRound == round ? last.Records : [];

    /// <summary>The records that a merge in a round replaces.</summary>
    public Batch[] Between(int fromRound, int round) =>
        Join(Array.FindAll(layers, layer => layer.FirstRound >= fromRound && layer.LastRound < round));

    /// <summary>Several stages of a round may add to one log.</summary>
    public DeltaLog With(int round, IEnumerable<Batch> more) =>
        new([.. Array.FindAll(layers, layer => layer.LastRound < round), new(round, round, [.. Of(round), .. more])]);

    public DeltaLog Merged(int fromRound, int round, IEnumerable<Batch> merged) => new(
    [
        .. Array.FindAll(layers, layer => layer.FirstRound < fromRound),
        new(fromRound, layers.Last(layer => layer.LastRound < round).LastRound, [.. merged]),
        .. Array.FindAll(layers, layer => layer.LastRound == round),
    ]);

    private static Batch[] Join(Layer[] layers)
    {
        var all = new List<Batch>();
        Array.ForEach(layers, layer => all.AddRange(layer.Records));
        return [.. all];
    }

    /// <summary>What some rounds did to a log. A round takes back before it gives.</summary>
    public sealed class Layer(int firstRound, int lastRound, Batch[] records)
    {
        public int FirstRound => firstRound;

        public int LastRound => lastRound;

        public Batch[] Records { get; } =
            [.. Array.FindAll(records, batch => batch.TakesBack), .. Array.FindAll(records, batch => !batch.TakesBack)];

        public long Rows { get; } = records.RowCount();

        public long RowsTakenBack { get; } = records.Where(batch => batch.TakesBack).RowCount();
    }
}
