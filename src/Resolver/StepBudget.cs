using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>
/// Counts one group's work, so that a heap of sources on one spot is refused, and the same way on every machine.
/// </summary>
internal sealed class StepBudget(double maxSteps)
{
    private readonly long allowed = (long)maxSteps;
    private long spent;
    private (double Ra, double Dec) place;

    public void Start(in Detection first) => (spent, place) = (0, (first.Ra, first.Dec));

    public void Spend(int steps)
    {
        if ((spent += steps) > allowed)
        {
            Refuse();
        }
    }

    [DoesNotReturn]
    private void Refuse() => throw new EngineException(
        $"The group at ra {place.Ra:F5}, dec {place.Dec:F5} has so many clusters and sources on one spot that it needs more than "
        + $"resolver.max_steps ({allowed}). Look for repeated rows in the catalogue or the detections, or raise that setting.")
    { Limit = Limit.ResolverSteps };
}
