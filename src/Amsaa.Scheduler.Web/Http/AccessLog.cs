using System.Net;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>What the daemon logs about who is let in. Event ids are unique across projects.</summary>
internal static partial class AccessLog
{
    [LoggerMessage(40, LogLevel.Critical, "No key works until this is put right. {Reason}")]
    public static partial void KeysUnusable(this ILogger logger, string reason);

    [LoggerMessage(41, LogLevel.Information, "The keys file can be used again")]
    public static partial void KeysRestored(this ILogger logger);

    [LoggerMessage(42, LogLevel.Error, "No token works until the identity provider at {Authority} answers: {Reason}")]
    public static partial void ProviderAway(this ILogger logger, Uri authority, string reason);

    [LoggerMessage(43, LogLevel.Warning, "A credential from {Address} is refused. {Reason}")]
    public static partial void CredentialRefused(this ILogger logger, IPAddress? address, string reason);

    [LoggerMessage(44, LogLevel.Warning, "A request is forbidden. {Reason}")]
    public static partial void Forbidden(this ILogger logger, string reason);

    [LoggerMessage(45, LogLevel.Information, "{Actor} asks to {Doing}: {Method} {Path}")]
    public static partial void Asked(this ILogger logger, string? actor, string doing, string method, PathString path);
}
