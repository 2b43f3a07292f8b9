using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Copies committed changes to the outward topic, a message each, and then says so on the control topic. Whoever comes after a
/// crash starts from that mark: so none is lost, and some may come twice.
/// </summary>
internal static class ChangePublisher
{
    /// <summary>A crash repeats little more than this.</summary>
    private const int ChangesPerMark = 100_000;

    /// <summary>Sends some of what is waiting.</summary>
    public static void Publish(Ledger ledger, Cycle cycle)
    {
        var (through, carried) = (cycle.Published, new CarriedColumns(ledger.Transport, cycle));
        try
        {
            ledger.Transport.Publish(History.Read(ledger.Transport, cycle, through)
                .TakeWhile(_ => through - cycle.Published < ChangesPerMark).SelectMany(batch =>
                {
                    through = batch.Last;
                    return ChangeMessages.Of(batch, carried, cycle.Name);
                }));
            ledger.Commit(new ChangesPublished(cycle.Opened.Number, through));
        }
        catch (RecordGoneException) when (!ledger.Refresh().Cycles.Contains(cycle))
        {
            // The cycle was dropped meanwhile.
        }
    }
}
