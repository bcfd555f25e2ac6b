using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Amsaa.Scheduler.Web.Access.Keys;

/// <summary>
/// Checks keys against the file as it is now. While the file cannot be used no key works, since any might be revoked.
/// </summary>
internal sealed class KeyRing(KeyFile file, ILogger<KeyRing> logger) : IHealthCheck
{
    private volatile string? _fault;

    public Identity Identify(string secret) => IdentifyByHash(ApiKey.HashOf(secret));

    public Identity IdentifyByHash(string sha256)
    {
        if (TryRead() is not { } keys)
        {
            return new Identity.Unchecked("The daemon cannot read its keys.");
        }

        return keys.GetValueOrDefault(sha256) switch
        {
            { Revoked: null } key when Roles.Named(key.Role) is { } role =>
                new Identity.Known(new Caller(Actors.Key(key.Name), [role], key.Portfolios, key.Labs)),
            { } revoked => new Identity.Refused($"The key {UserText.Quote(revoked.Name)} has been revoked."),
            null => new Identity.Refused("The key is not known."),
        };
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(TryRead() is null ? HealthCheckResult.Unhealthy(_fault) : HealthCheckResult.Healthy());

    private OrderedDictionary<string, ApiKey>? TryRead()
    {
        try
        {
            OrderedDictionary<string, ApiKey> keys = file.Read();
            if (Interlocked.Exchange(ref _fault, null) is not null)
            {
                logger.KeysRestored();
            }

            return keys;
        }
        catch (KeyFileException error)
        {
            if (Interlocked.Exchange(ref _fault, error.Message) != error.Message)
            {
                logger.KeysUnusable(error.Message);
            }

            return null;
        }
    }
}
