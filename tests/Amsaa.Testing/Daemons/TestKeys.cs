using Amsaa.Scheduler.Web.Access.Keys;

namespace Amsaa.Testing.Daemons;

public static class TestKeys
{
    /// <returns>The new key's secret.</returns>
    public static string Add(string path, string name, string role, string[]? portfolios, string[]? labs)
    {
        string secret = ApiKey.NewSecret();
        var key = new ApiKey
        {
            Name = name,
            Role = role,
            Portfolios = portfolios,
            Labs = labs,
            Sha256 = ApiKey.HashOf(secret),
            Created = new(DateTimeOffset.UtcNow, "test"),
        };
        new KeyFile(path).Change(keys => [.. keys, key]);
        return secret;
    }
}
