using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>A KurrentDB connection string. No message repeats it, since a typo can put the password anywhere.</summary>
public sealed partial record KurrentAddress
{
    private const int DefaultPort = 2113;
    private const string Advice = "It must look like kurrentdb://user:password@host:2113,host:2113?tls=true, "
        + "with any of @ / ? # % in a password or a value percent-encoded.";

    private static readonly string[] Schemes = ["kurrentdb://", "kurrentdb+discover://", "esdb://", "esdb+discover://"];

    private static readonly Dictionary<string, Setter> Options = new(StringComparer.OrdinalIgnoreCase)
    {
        ["tls"] = (address, value) => address with { Tls = Flag(value) },
        ["tlsVerifyCert"] = (address, value) => address with { VerifyCertificate = Flag(value) },
        ["tlsCaFile"] = (address, value) => address with { Authorities = Certificates(value) },
        ["defaultDeadline"] = (address, value) => address with { Deadline = Time(value) },
        ["gossipTimeout"] = (address, value) => address with { GossipTimeout = Time(value) },
        ["discoveryInterval"] = (address, value) => address with { DiscoveryInterval = Time(value) },
        ["maxDiscoverAttempts"] = (address, value) => address with { DiscoveryAttempts = Number(value) },
        ["keepAliveInterval"] = (address, value) => address with { KeepAliveInterval = KeepAliveTime(value) },
        ["keepAliveTimeout"] = (address, value) => address with { KeepAliveTimeout = KeepAliveTime(value) },

        // These are taken so that a string written for another program works. We always need the leader.
        ["nodePreference"] = (address, _) => address,
        ["connectionName"] = (address, _) => address,
        ["throwOnAppendFailure"] = (address, _) => address,
    };

    private delegate KurrentAddress Setter(KurrentAddress address, string value);

    public required string Scheme { get; init; }

    public required ImmutableArray<NodeAddress> Seeds { get; init; }

    public NetworkCredential? Login { get; init; }

    public bool Tls { get; init; } = true;

    public bool VerifyCertificate { get; init; } = true;

    /// <summary>Null trusts the system's roots.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    /// <summary>For one read or append, with its retries.</summary>
    public TimeSpan Deadline { get; init; } = TimeSpan.FromSeconds(10);

    public TimeSpan GossipTimeout { get; init; } = TimeSpan.FromSeconds(5);

    public TimeSpan DiscoveryInterval { get; init; } = TimeSpan.FromMilliseconds(100);

    public int DiscoveryAttempts { get; init; } = 10;

    public TimeSpan KeepAliveInterval { get; init; } = TimeSpan.FromSeconds(10);

    public TimeSpan KeepAliveTimeout { get; init; } = TimeSpan.FromSeconds(10);

    public static bool HasScheme(string text) => SchemeOf(text) is not null;

    /// <exception cref="FormatException">Its message says what to put right.</exception>
    public static KurrentAddress Parse(string text)
    {
        if (SchemeOf(text) is not { } scheme || Parts().Match(text[scheme.Length..]) is not { Success: true } match)
        {
            throw Invalid($"is malformed. {Advice}");
        }

        GroupCollection parts = match.Groups;
        var address = new KurrentAddress
        {
            Scheme = scheme,
            Seeds = [.. parts["nodes"].Value.Split(',').Select(Node).Distinct()],
            Login = parts["user"].Success ? new NetworkCredential(Decoded("user"), Decoded("password")) : null,
        };
        address = WithOptions(address, parts["options"].Value);
        if (address.Authorities is not null && address is not { Tls: true, VerifyCertificate: true })
        {
            throw Invalid(
                "has a tlsCaFile that would not be used, since tls or tlsVerifyCert is false. Remove one of them.");
        }

        return address;

        string Decoded(string part) => Uri.UnescapeDataString(parts[part].Value);
    }

    public override string ToString() => Scheme + string.Join(',', Seeds);

    [GeneratedRegex(@"^((?<user>[^:@/?#]+):(?<password>[^@/?#]*)@)?(?<nodes>[^@/?#]+)/?(\?(?<options>[^@#]*))?\z")]
    private static partial Regex Parts();

    [GeneratedRegex(@"^(?<host>[^:\[\]]+|\[[^\]]+\])(:(?<port>[0-9]{1,5}))?\z")]
    private static partial Regex HostAndPort();

    private static string? SchemeOf(string text) =>
        Array.Find(Schemes, scheme => text.StartsWith(scheme, StringComparison.OrdinalIgnoreCase));

    private static NodeAddress Node(string text)
    {
        GroupCollection parts = HostAndPort().Match(text).Groups;
        string host = parts["host"].Value;
        int port = parts["port"].Success ? int.Parse(parts["port"].Value, CultureInfo.InvariantCulture) : DefaultPort;
        return Uri.CheckHostName(host) != UriHostNameType.Unknown && port is >= 1 and <= IPEndPoint.MaxPort
            ? new NodeAddress(host, port)
            : throw Invalid($"has a node that is not a host with a port from 1 to 65535. {Advice}");
    }

    private static KurrentAddress WithOptions(KurrentAddress address, string query)
    {
        HashSet<string> given = [];
        foreach (string option in query.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] pair = option.Split('=', 2);
            string name = Options.Keys.FirstOrDefault(known => Options.Comparer.Equals(known, pair[0]))
                ?? throw Invalid($"has an option that is unknown. Use only {string.Join(", ", Options.Keys)}.");
            if (!given.Add(name) || pair is not [_, { Length: > 0 } value])
            {
                throw Invalid($"must give {name} once, with a value.");
            }

            address = WithOption(address, name, value);
        }

        return address;
    }

    /// <summary>A reader of a value throws a <see cref="FormatException"/> that says what it wanted.</summary>
    private static KurrentAddress WithOption(KurrentAddress address, string name, string value)
    {
        try
        {
            return Options[name](address, Uri.UnescapeDataString(value));
        }
        catch (FormatException wanted)
        {
            throw Invalid($"must give {name} as {wanted.Message}.");
        }
    }

    private static bool Flag(string value) =>
        bool.TryParse(value, out bool flag) ? flag : throw new FormatException("true or false");

    private static int Number(string value) => AtLeast(1, value, wanted: "a whole number from 1");

    private static TimeSpan Time(string value) => TimeSpan.FromMilliseconds(Number(value));

    private static TimeSpan KeepAliveTime(string value) => value == "-1"
        ? Timeout.InfiniteTimeSpan
        : TimeSpan.FromMilliseconds(AtLeast(1000, value, wanted: "milliseconds from 1000, or -1 for none"));

    private static int AtLeast(int least, string value, string wanted) =>
        int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= least
            ? number
            : throw new FormatException(wanted);

    private static X509Certificate2Collection Certificates(string path)
    {
        X509Certificate2Collection found = [];
        try
        {
            found.ImportFromPemFile(path);
            return found.Count > 0 ? found : [X509CertificateLoader.LoadCertificateFromFile(path)];
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new FormatException("a readable file of certificates, in PEM or DER");
        }
    }

    private static FormatException Invalid(string fault) => new($"The KurrentDB connection string {fault}");
}
