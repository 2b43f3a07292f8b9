namespace Gaia.Xm.Core;

public sealed record LikelihoodSettings
{
}
