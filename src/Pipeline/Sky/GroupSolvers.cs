using System.Collections.Concurrent;
using Gaia.Xm.Core;
using Gaia.Xm.Grouper;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Solves the closed groups of a cell, in their order: on the caller's thread if they are few, and else on all cores.
/// </summary>
internal sealed class GroupSolvers(XmSettings settings, int generation, int level, Job job) : IDisposable
{
    private readonly ConcurrentBag<GroupSolver> idle = [];

    public void Solve(Grouping grouping, PatchWriter patches)
    {
        var lots = Lots(grouping, Math.Max(1, job.RowBudget / 32));
        if (lots.Count <= 4)
        {
            Solve(grouping, 0..grouping.Count, patches.Solution);
        }
        else
        {
            foreach (var solution in lots.MapInOrder(job.Threads, lot => Solve(grouping, lot, new Solution())))
            {
                patches.Solution.Append(solution);
                solution.Dispose();
                patches.FlushIfFull();
            }
        }

        foreach (ref readonly var detection in grouping.Rejected)
        {
            patches.Solution.Rejected.Add(new Rejection { TransitId = detection.TransitId, Reason = detection.Verdict });
        }

        if (!grouping.Rejected.IsEmpty)
        {
            patches.Solution.Groups.Add(new GroupHeader { Rejected = grouping.Rejected.Length, Deferrals = (byte)level });
        }

        patches.FlushIfFull();
    }

    public void Dispose()
    {
        foreach (var solver in idle)
        {
            solver.Dispose();
        }
    }

    private static List<Range> Lots(Grouping grouping, int rowsPerLot)
    {
        var lots = new List<Range>();
        for (int start = 0, end = 0, rows = 0; end < grouping.Count;)
        {
            if ((rows += grouping[end++].Count) >= rowsPerLot || end == grouping.Count)
            {
                lots.Add(start..end);
                (start, rows) = (end, 0);
            }
        }

        return lots;
    }

    private Solution Solve(Grouping grouping, Range groups, Solution solution)
    {
        job.Cancellation.ThrowIfCancellationRequested();
        var solver = idle.TryTake(out var spare) ? spare : new(settings, generation, level);
        solver.Solve(grouping, groups, solution);
        idle.Add(solver);
        return solution;
    }
}
