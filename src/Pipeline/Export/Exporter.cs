using Gaia.Xm.Core;
using Gaia.Xm.Report;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>Streams a cycle's solutions into the result tables, the summary and the report.</summary>
public sealed class Exporter : IDisposable
{
    private readonly ITransport transport;
    private readonly Cycle cycle;
    private readonly ExportOptions options;
    private readonly Job job;
    private readonly bool lookUp;
    private readonly CarriedColumns carried;
    private readonly Validation? validation;
    private readonly StoredResult result;
    private readonly ResultWriter tables;
    private readonly ResultAudit audit;
    private readonly UnmatchedSources unmatched;
    private readonly Summary summary;

    private Exporter(ITransport transport, Cycle cycle, string folder, ExportOptions options, Job job)
    {
        (this.transport, this.cycle, this.options, this.job) = (transport, cycle, options, job);
        var present = cycle.SolvedSegments.Present;
        carried = new(transport, cycle, asWritten: options.Format == TableFormat.Csv);
        bool withDetections = options.WithDetections || carried.CarriesColumns || present.HasFlag(OptionalColumns.HashedId)
            || options.Format == TableFormat.Hats;
        summary = new(cycle, CycleRequest.ClassifierOf(cycle.Opened, cycle.Settings).SkippedModules(present));
        validation = options.Report || options.Previous is not null
            ? new(cycle.Settings, options.Previous, job.ScratchFolder, cycle.Solved.Findings)
            : null;
        result = new(transport, cycle);
        tables = new(folder, options.Format, new(withDetections, present, withDoubt: !cycle.Solved.IsOfFormat1), carried);
        lookUp = withDetections || validation is not null || carried.Width > 0;
        audit = new(job);
        unmatched = new(transport, cycle, result, job);
    }

    /// <param name="cycleName">Null for the newest.</param>
    public static Summary Export(Ledger ledger, string? cycleName, string folder, ExportOptions options, Job job)
    {
        while (true)
        {
            var cycle = ledger.Find(cycleName);
            if (cycle.IsBehind && !options.SolvedOnly)
            {
                throw new EngineException(
                    $"{cycle.Shortfall}, so a result would be out of date. "
                    + "Run `gaia-xm work --until-idle` first, or export what is solved with --solved-only.");
            }

            var state = cycle.Solved;
            try
            {
                using var output = new OutputFolder(folder, options.Format);
                Summary summary;
                var staged = job with { ScratchFolder = output.Staging };
                using (var exporter = new Exporter(ledger.Transport, cycle, output.Staging, options, staged))
                {
                    summary = exporter.Write(output.Staging);
                }

                output.Publish();
                return summary;
            }
            catch (RecordGoneException) when (ledger.Refresh().Find(cycleName).Solved != state)
            {
                if (!options.Part.IsWhole)
                {
                    throw new EngineException("A worker finished a later round during the export. Export all the parts again.");
                }

                job.Warn("A worker finished a later round during the export; starting again with that.");
                options = options with { SolvedOnly = true };
            }
        }
    }

    /// <summary>The newest cycle's result in memory, with its detections, checked and warned of as its tables would be.</summary>
    public static Solution Read(Ledger ledger, Job job)
    {
        var (cycle, whole) = (ledger.Find(null), new Solution());
        var (result, summary) = (new StoredResult(ledger.Transport, cycle), new Summary(cycle, []));
        using var unmatched = new UnmatchedSources(ledger.Transport, cycle, result, job);
        using var audit = new ResultAudit(job);
        foreach (var portion in result.AllPortions(job.WideRows, job))
        {
            using var solution = result.Load(portion);
            result.AddDetections(portion, solution);
            unmatched.Note(portion.Level, solution);
            portion.Release();
            Add(solution, isUnmatched: false);
        }

        foreach (var cells in unmatched.Pieces())
        {
            using var solution = unmatched.SolutionOf(cells, keep: false);
            Add(solution, isUnmatched: true);
        }

        audit.CheckTotals(ledger.Transport, cycle);
        audit.CheckSources();
        Conclude(summary, cycle, job);
        return whole;

        void Add(Solution solution, bool isUnmatched)
        {
            job.Advance("export", summary.Detections, cycle.Solved.Tally.Matched + 1, summary.Detections);
            audit.Add(solution, ResultAudit.IdSumOf(solution));
            summary.Add(solution, isUnmatched);
            whole.Sources.Add(solution.Sources.Span);
            whole.Matches.Add(solution.Matches.Span);
            whole.MatchedDetections.Add(solution.MatchedDetections.Span);
            whole.Rejected.Add(solution.Rejected.Span);
            whole.Lineage.Add(solution.Lineage.Span);
        }
    }

    public void Dispose()
    {
        tables.Dispose();
        audit.Dispose();
        unmatched.Dispose();
        validation?.Dispose();
    }

    private static void Conclude(Summary summary, Cycle cycle, Job job)
    {
        job.Advance("export", 1, 1, summary.Detections);
        foreach (string warning in summary.Learning.Warnings.Concat(cycle.Solved.LargestUnsolved.Select(group => group.Warning)))
        {
            job.Warn(warning);
        }
    }

    private Summary Write(string folder)
    {
        WriteGroups();
        WriteUnmatched();
        if (options.Part.IsWhole)
        {
            audit.CheckTotals(transport, cycle);
        }

        audit.CheckSources();
        tables.Complete();
        if (options.Previous is not null)
        {
            validation!.WriteNeighbourhood(folder, options.Format);
        }

        if (options.Report)
        {
            var opened = cycle.Opened;
            string? catalogue = opened.CatalogueName.Length > 0 ? opened.CatalogueName : null;
            RunDescription run =
                new(cycle.Name, cycle.Profile, catalogue, cycle.Settings, opened.Columns, summary.SkippedModules);
            validation!.UseNames(carried.NamesOf);
            validation.WriteReport(
                Path.Combine(folder, OutputFolder.ReportName), run with { Given = CycleSettings.GivenKeys(opened) });
        }

        summary.Write(Path.Combine(folder, OutputFolder.SummaryName), options, validation?.Summary());
        Conclude(summary, cycle, job);
        return summary;
    }

    private void WriteGroups()
    {
        var (total, settings) = (cycle.Solved.Tally, cycle.Settings);
        job.Advance("export", 0, 1, 0);

        // Each lookup reads its cells' inputs once, so it pays to make few of them.
        long rowsEach = lookUp ? job.RowBudget / (4 + carried.Width / 64) + 1 : job.LotRows;
        long expected = (total.Matched + total.RejectedTotal) / options.Part.Count + 1;
        var all = result.AllPortions((int)(options.Part.IsWhole ? rowsEach : Math.Min(rowsEach, expected / 8 + 1)), job);
        foreach (var other in options.Part.IsWhole || cycle.Opened.CatalogueSources == 0 ? [] : all)
        {
            if (other.Level > 0 && !options.Part.Takes(other.Turn))
            {
                // Another part's groups may hold sources that would pass for unmatched here.
                using var solution = result.Load(other);
                unmatched.Note(other.Level, solution);
            }
        }

        var portions = all.Where(portion => options.Part.Takes(portion.Turn));
        foreach (var (portion, solution, unseen, write, idSum) in portions.MapInOrder(job.Threads, portion =>
        {
            var solution = result.Load(portion);
            if (lookUp)
            {
                result.AddDetections(portion, solution);
            }

            var unseen = options.KeepUnmatched ? UnseenSources.In(solution, settings, cycle.Opened.Generation) : null;
            return (portion, solution, unseen, tables.Encode(solution, unseen), ResultAudit.IdSumOf(solution));
        }))
        {
            write();
            audit.Add(solution, idSum);
            summary.Add(solution, unmatched: false);
            summary.Carry((unseen ?? solution).Sources.Count - solution.Sources.Count);
            unseen?.Dispose();
            unmatched.Note(portion.Level, solution);
            portion.Release();
            validation?.Add(solution);
            solution.Dispose();
            job.Advance("export", summary.Detections, Math.Max(expected, summary.Detections + 1), summary.Detections);
        }
    }

    private void WriteUnmatched()
    {
        foreach (var (solution, write) in options.Part.Of(unmatched.Pieces()).MapInOrder(job.Threads, cells =>
        {
            var solution = unmatched.SolutionOf(cells, options.KeepUnmatched);
            return (solution, tables.Encode(solution));
        }))
        {
            job.Cancellation.ThrowIfCancellationRequested();
            write();
            audit.Add(solution, 0);
            summary.Add(solution, unmatched: true);
            validation?.AddUnmatched(solution.Candidates.Span);
            solution.Dispose();
        }
    }
}
