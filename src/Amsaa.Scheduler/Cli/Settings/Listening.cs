using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Http;

namespace Amsaa.Scheduler.Cli.Settings;

/// <summary>Where the daemon may listen, out of all the ways in which ASP.NET can be told.</summary>
internal static class Listening
{
    private static readonly string[] PortSettings = ["HTTP_PORTS", "HTTPS_PORTS"];

    /// <summary>Fills in the addresses and the certificates, once both are known to be usable.</summary>
    public static DaemonSettings Settle(DaemonSettings settings)
    {
        bool anywhere = settings.Access.Authenticates;
        string[] urls = Split(settings.Framework["Urls"]), endpoints = [.. Endpoints(settings).Select(endpoint => endpoint["Url"] ?? "")];

        // As in any ASP.NET program, these count only when no address is given.
        if (urls is [] && endpoints is [] && Array.Find(PortSettings, key => Split(settings.Framework[key]) is not []) is { } ports)
        {
            urls = anywhere
                ? [.. PortSettings.SelectMany(key => Split(settings.Framework[key]).Select(port => $"{key.Split('_')[0].ToLowerInvariant()}://*:{port}"))]
                : throw new CommandException(ExitCode.BadInput, $"{ports} would listen on every interface, not only on loopback. Give --urls instead. {LoopbackGuard.Advice}");
        }

        if (urls.Concat(endpoints).Select(url => LoopbackGuard.FaultIn(url, anywhere)).FirstOrDefault(fault => fault is not null) is { } first)
        {
            throw new CommandException(ExitCode.BadInput, anywhere ? first : $"{first} {LoopbackGuard.Advice}");
        }

        bool needsDefault = endpoints is []
            ? urls.Any(IsHttps)
            : Endpoints(settings).Any(endpoint => IsHttps(endpoint["Url"] ?? "") && !endpoint.GetSection("Certificate").Exists() && !endpoint.GetSection("Sni").Exists());
        return settings with { Urls = urls is [] ? DaemonSettings.DefaultUrls : string.Join(';', urls), Framework = ServerCertificates.Checked(settings.Framework, needsDefault) };
    }

    /// <summary>What is allowed, because it is right behind a proxy or in a group of trusted users, but is more often a slip.</summary>
    public static IEnumerable<string> Warnings(DaemonSettings settings)
    {
        string[] endpoints = [.. Endpoints(settings).Select(endpoint => endpoint["Url"] ?? "")];
        foreach (string url in endpoints is [] ? Split(settings.Urls) : endpoints)
        {
            if (!IsHttps(url) && BindingAddress.Parse(url) is { IsUnixPipe: false } address && !LoopbackGuard.IsHost(address.Host))
            {
                yield return $"{url} is plain HTTP beyond loopback, so keys and tokens can be read on the way. Use https, unless a proxy that you trust does.";
            }
        }

        if (settings.Access.KeysPath is { } path && new KeyFile(path).OthersCanWrite())
        {
            yield return $"Others can write to the keys file {path}, and so can let themselves in. Run chmod 600 on it.";
        }
    }

    private static IEnumerable<IConfigurationSection> Endpoints(DaemonSettings settings) => settings.Framework.GetSection("Kestrel:Endpoints").GetChildren();

    private static bool IsHttps(string url) => url.StartsWith("https:", StringComparison.OrdinalIgnoreCase);

    private static string[] Split(string? list) => (list ?? "").Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
}
