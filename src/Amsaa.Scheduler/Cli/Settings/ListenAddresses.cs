using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Http;

namespace Amsaa.Scheduler.Cli.Settings;

/// <summary>Checks where the daemon would listen, in all the ways that ASP.NET can be told.</summary>
internal static class ListenAddresses
{
    private static readonly (string Key, string Scheme)[] PortSettings =
        [("HTTP_PORTS", "http"), ("HTTPS_PORTS", "https")];

    /// <summary>Fills in the addresses and the certificates, once both are known to be usable.</summary>
    public static DaemonSettings Resolve(DaemonSettings settings)
    {
        string[] urls = Split(settings.Framework["Urls"]);
        IConfigurationSection[] endpoints = Endpoints(settings);

        // As in any ASP.NET program, ports count only when no address is given.
        if (urls is [] && endpoints is [])
        {
            urls = UrlsOfPorts(settings);
        }

        bool mayLeaveLoopback = settings.Access.Authenticates;
        foreach (string url in urls.Concat(endpoints.Select(UrlOf)))
        {
            if (LoopbackGuard.FaultIn(url, mayLeaveLoopback) is { } fault)
            {
                throw new BadInputException(mayLeaveLoopback ? fault : $"{fault} {LoopbackGuard.Advice}");
            }
        }

        bool needsDefaultCertificate = endpoints is [] ? urls.Any(IsHttps) : endpoints.Any(LacksCertificate);
        return settings with
        {
            Urls = urls is [] ? DaemonSettings.DefaultUrls : string.Join(';', urls),
            Framework = ServerCertificates.Check(settings.Framework, needsDefaultCertificate),
        };
    }

    /// <summary>What may be right behind a proxy or among trusted users, but is more often a slip.</summary>
    public static IEnumerable<string> Warnings(DaemonSettings settings)
    {
        IConfigurationSection[] endpoints = Endpoints(settings);
        IEnumerable<string> urls = endpoints is [] ? Split(settings.Urls) : endpoints.Select(UrlOf);
        foreach (string url in urls.Where(url => !IsHttps(url)))
        {
            var address = BindingAddress.Parse(url);
            if (!address.IsUnixPipe && !LoopbackGuard.IsHost(address.Host))
            {
                yield return $"{url} is plain HTTP beyond loopback, so keys and tokens can be read on the way. "
                    + "Use https, unless a proxy that you trust does.";
            }
        }

        if (settings.Access.KeysPath is { } path && new KeyFile(path).OthersCanWrite())
        {
            yield return $"Others can write to the keys file {path}, and so can let themselves in. "
                + "Run chmod 600 on it.";
        }
    }

    private static string[] UrlsOfPorts(DaemonSettings settings)
    {
        List<string> urls = [];
        foreach ((string key, string scheme) in PortSettings)
        {
            string[] ports = Split(settings.Framework[key]);
            if (ports.Length > 0 && !settings.Access.Authenticates)
            {
                throw new BadInputException(
                    $"{key} would listen on every interface, not only on loopback. "
                    + $"Give --urls instead. {LoopbackGuard.Advice}");
            }

            urls.AddRange(ports.Select(port => $"{scheme}://*:{port}"));
        }

        return [.. urls];
    }

    private static IConfigurationSection[] Endpoints(DaemonSettings settings) =>
        [.. settings.Framework.GetSection("Kestrel:Endpoints").GetChildren()];

    private static string UrlOf(IConfigurationSection endpoint) => endpoint["Url"] ?? "";

    private static bool LacksCertificate(IConfigurationSection endpoint) =>
        IsHttps(UrlOf(endpoint))
        && !endpoint.GetSection("Certificate").Exists()
        && !endpoint.GetSection("Sni").Exists();

    private static bool IsHttps(string url) => url.StartsWith("https:", StringComparison.OrdinalIgnoreCase);

    private static string[] Split(string? list) =>
        (list ?? "").Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
}
