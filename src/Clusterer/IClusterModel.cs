namespace Gaia.Xm.Clusterer;

internal interface IClusterModel
{
    /// <summary>Puts every sound point of an empty partition in a cluster.</summary>
    void Run();
}
