using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Torra et al. (2021), Sect. 5.3: too few usable windows, or a poor attitude. A value that is not given is never poor.
/// </summary>
internal static class ClusterRejection
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quality QualityOf(in Detection detection, RejectionSettings settings)
    {
        bool poorAttitude = detection.AttitudeErrorMas > settings.MaxAttitudeErrorMas;
        int windows = detection.UsableWindows < 0 ? int.MaxValue : detection.UsableWindows;
        return (poorAttitude || windows < settings.MinWindowsAlone ? Quality.PoorAlone : Quality.Good)
            | (poorAttitude || windows < settings.MinWindows ? Quality.Poor : Quality.Good)
            | (detection.Has(DetectionTraits.Kept) ? Quality.Kept : Quality.Good);
    }

    /// <summary>An outlier that would be rejected on its own is likelier spurious than a stray.</summary>
    public static bool MayStray(in Point point) => (point.Quality & (Quality.PoorAlone | Quality.Kept)) != Quality.PoorAlone;

    public static bool Rejects(Partition partition, int cluster, RejectionSettings settings)
    {
        int count = partition[cluster].Count, poor = 0;
        var fault = count == 1 ? Quality.PoorAlone : Quality.Poor;
        if ((partition.Field.Qualities & fault) == 0)
        {
            return false;
        }

        foreach (int point in partition.PointsOf(cluster))
        {
            var quality = partition.Field[point].Quality;
            if ((quality & Quality.Kept) != 0)
            {
                return false;
            }

            poor += (quality & fault) != 0 ? 1 : 0;
        }

        return count == 1 ? poor == 1 : poor > settings.MaxPoorShare * count;
    }
}
