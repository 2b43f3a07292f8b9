namespace Gaia.Xm.Core;

/// <summary>Bad input or usage. The message names the cause and what to do; nothing has been stored.</summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
