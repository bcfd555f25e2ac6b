namespace Amsaa.Scheduler.Core.Security;

/// <summary>A setting cannot be used. The message names it, and says why.</summary>
public sealed class BadSettingException(string message) : Exception(message);
