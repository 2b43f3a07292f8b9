using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>The periods of EDR3 with no usable astrometry. Data: ESA/Gaia/DPAC, as tabulated in G. M. Brandt's HTOF.</summary>
internal static class DataGaps
{
    /// <summary>The start and the end of each, in on-board revolutions.</summary>
    private static readonly double[] Edges =
    [
        1220.400, 1225.200, 1316.490, 1389.113, 1443.800, 1444.200, 1653.800, 1660.000, 1820.900, 1830.000,
        2094.000, 2099.000, 2179.125, 2191.000, 2192.252, 2195.218, 2238.000, 2242.000, 2322.300, 2401.559,
        2405.967, 2408.643, 2408.935, 2409.968, 2574.640, 2575.400, 2954.200, 2958.000, 3045.133, 3049.000,
        3603.250, 3605.227, 3646.800, 3650.000, 3663.700, 3667.000, 4074.210, 4076.063, 4112.463, 4180.000,
        4271.753, 4275.200, 4477.441, 4481.000, 4512.502, 4515.000, 4545.144, 4548.000, 5078.547, 5080.600,
    ];

    /// <summary>For each revolution, the number of edges before it begins.</summary>
    private static readonly byte[] EdgesBefore =
        [.. Enumerable.Range(0, (int)Edges[^1] + 1).Select(revolution => (byte)Edges.Count(edge => edge < revolution))];

    public static bool Covers(double time)
    {
        double revolutions = MissionTime.ToRevolutions(time);
        if (revolutions < Edges[0] || revolutions >= Edges[^1])
        {
            return false;
        }

        int before = EdgesBefore[(int)revolutions];
        while (Edges[before] <= revolutions)
        {
            before++;
        }

        return before % 2 == 1;
    }
}
