namespace Gaia.Xm.Core;

public sealed record Edr3Settings
{
}
