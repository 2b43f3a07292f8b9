using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>The files of a result's tables. Solutions are encoded on any thread, and written in order on one.</summary>
internal sealed class ResultWriter : IDisposable
{
    /// <summary>Rows that would take more than this, padded to their widest, are encoded only as they are written.</summary>
    private const int SliceBytes = 64 << 20;

    private readonly ResultTables tables;
    private readonly CarriedColumns carried;
    private readonly List<TableWriter> writers = [];

    public ResultWriter(string folder, TableFormat format, ResultTables tables, CarriedColumns carried)
    {
        (this.tables, this.carried) = (tables, carried);
        foreach (var (name, columns) in tables.All)
        {
            writers.Add(TableWriter.Create(folder, name, format, carried.After(columns)));
        }
    }

    /// <param name="unseen">As <see cref="UnseenSources.In"/> gives them, if they are to be kept.</param>
    /// <returns>What writes them.</returns>
    public Action Encode(Solution solution, Solution? unseen = null)
    {
        var found = carried.For(solution.Candidates.Span, solution.MatchedDetections.Span, solution.RejectedDetections.Span);
        var parts = tables.Of(solution, unseen).Zip(writers, (batch, writer) =>
            (long)batch.Rows * carried.Width > SliceBytes
                ? Slices(batch, writer, found)
                : [.. Slices(batch, writer, found)]).ToList();
        return () =>
        {
            foreach (var (slices, writer) in parts.Zip(writers))
            {
                foreach (var slice in slices)
                {
                    writer.Write(slice);
                }
            }

            found.Dispose();
        };
    }

    public void Complete() => writers.ForEach(writer => writer.Complete());

    public void Dispose() => writers.ForEach(writer => writer.Dispose());

    private IEnumerable<EncodedBatch> Slices(TableBatch batch, TableWriter writer, CarriedColumns.Found found)
    {
        using (batch)
        {
            if (carried.Width == 0)
            {
                yield return writer.Encode(batch);
                yield break;
            }

            for (int first = 0, most = SliceBytes / carried.Width + 1; first < batch.Rows; first += most)
            {
                using var whole = carried.Extend(batch, found, first..Math.Min(first + most, batch.Rows));
                yield return writer.Encode(whole);
            }
        }
    }
}
