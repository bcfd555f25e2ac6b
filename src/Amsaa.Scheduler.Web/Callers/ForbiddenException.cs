namespace Amsaa.Scheduler.Web.Callers;

/// <summary>The caller is known, but may not do this. The message is shown to them.</summary>
internal sealed class ForbiddenException(string reason) : Exception(reason);
