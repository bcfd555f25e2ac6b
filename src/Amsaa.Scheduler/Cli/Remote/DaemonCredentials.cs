using System.Net.Http.Headers;
using Amsaa.Scheduler.Core.Security;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>How a command proves itself to a daemon, and the daemon to it. None of it is a flag, since other users can see those.</summary>
internal static class DaemonCredentials
{
    public const string Advice = $"Put a key or a token in {Token}, or the path of a file that holds one in {TokenFile}.";
    public const string CaAdvice = $"If its certificate is from a private authority, put the path of that authority's PEM file in {CaFile}.";

    private const string Token = "AMSAA_TOKEN", TokenFile = "AMSAA_TOKEN_FILE", CaFile = "AMSAA_CA_FILE", AllowHttp = "AMSAA_ALLOW_HTTP";

    public static HttpClient ClientFor(Uri address, SocketsHttpHandler handler, TimeSpan timeout, Func<string, string?> environment)
    {
        string? Variable(string name) => environment(name) is [_, ..] value ? value : null;

        string? secret = (Variable(Token), Variable(TokenFile)) switch
        {
            (var given, null) => given?.Trim(),
            (null, { } path) => Read(path).Trim(),
            _ => throw Bad($"Set only one of {Token} and {TokenFile}."),
        };
        if (secret is not null && (secret.Length == 0 || secret.AsSpan().ContainsAnyExceptInRange('!', '~')))
        {
            throw Bad($"{(Variable(Token) is null ? "The file in " + TokenFile : Token)} must hold one key or token, and nothing else.");
        }

        if (secret is not null && address.Scheme != Uri.UriSchemeHttps && !address.IsLoopback && !"true".Equals(Variable(AllowHttp), StringComparison.OrdinalIgnoreCase))
        {
            throw Bad($"{address} is plain HTTP, so the key or token could be read on the way. Use https, or set {AllowHttp}=true if you trust the network.");
        }

        handler.SslOptions.RemoteCertificateValidationCallback = Variable(CaFile) is { } ca ? PrivateCa.Load(ca).Check : null;
        return new HttpClient(handler) { Timeout = timeout, DefaultRequestHeaders = { Authorization = secret is null ? null : new AuthenticationHeaderValue("Bearer", secret) } };
    }

    private static string Read(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The path is not repeated, in case it is the secret itself.
            throw Bad($"The file in {TokenFile} {(error is UnauthorizedAccessException ? "may not be read" : "is not there, or cannot be read")}.");
        }
    }

    private static CommandException Bad(string message) => new(ExitCode.BadInput, message);
}
