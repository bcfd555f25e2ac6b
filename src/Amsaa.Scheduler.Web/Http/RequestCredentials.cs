using Amsaa.Scheduler.Web.Callers;
using Microsoft.AspNetCore.Http.Features;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>Who sent a request.</summary>
internal static class RequestCredentials
{
    private const string Bearer = "Bearer ";

    /// <summary>Null unless the request has one bearer credential.</summary>
    public static string? CredentialIn(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
            ? header[Bearer.Length..].Trim()
            : null;

    public static Identity IdentityOf(HttpContext context) => context.Features.GetRequiredFeature<Identity>();

    public static Caller CallerOf(HttpRequest request) => ((Identity.Known)IdentityOf(request.HttpContext)).Caller;
}
