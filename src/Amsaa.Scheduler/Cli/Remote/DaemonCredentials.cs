using System.Net.Http.Headers;
using System.Net.Security;
using Amsaa.Scheduler.Core.Security;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>How a command and a daemon prove who they are. None of it is a flag, since others can see flags.</summary>
internal sealed class DaemonCredentials(Func<string, string?> environment)
{
    public const string Advice =
        $"Put a key or a token in {Token}, or the path of a file that holds one in {TokenFile}.";
    public const string CaAdvice =
        $"If its certificate is from a private authority, put the path of that authority's PEM file in {CaFile}.";

    private const string Token = "AMSAA_TOKEN";
    private const string TokenFile = "AMSAA_TOKEN_FILE";
    private const string CaFile = "AMSAA_CA_FILE";
    private const string AllowHttp = "AMSAA_ALLOW_HTTP";

    /// <summary>Null when no key or token is given.</summary>
    public AuthenticationHeaderValue? AuthorizationFor(Uri address)
    {
        if (ReadSecret() is not { } secret)
        {
            return null;
        }

        if (secret.Length == 0 || secret.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            string source = Variable(Token) is null ? $"The file in {TokenFile}" : Token;
            throw new BadInputException($"{source} must hold one key or token, and nothing else.");
        }

        bool isPrivate = address.Scheme == Uri.UriSchemeHttps || address.IsLoopback;
        if (!isPrivate && !"true".Equals(Variable(AllowHttp), StringComparison.OrdinalIgnoreCase))
        {
            throw new BadInputException(
                $"{address} is plain HTTP, so the key or token could be read on the way. "
                + $"Use https, or set {AllowHttp}=true if you trust the network.");
        }

        return new AuthenticationHeaderValue("Bearer", secret);
    }

    /// <summary>Null to trust the system's own authorities.</summary>
    public RemoteCertificateValidationCallback? LoadCertificateCheck() =>
        Variable(CaFile) is { } path ? PrivateCa.Load(path).Check : null;

    private string? Variable(string name) => environment(name).NullIfEmpty();

    private string? ReadSecret() => (Variable(Token), Variable(TokenFile)) switch
    {
        (var token, null) => token?.Trim(),
        (null, { } path) => ReadFile(path).Trim(),
        _ => throw new BadInputException($"Set only one of {Token} and {TokenFile}."),
    };

    private static string ReadFile(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The path is not repeated, in case it is the secret itself.
            string fault = error is UnauthorizedAccessException ? "may not be read" : "is not there, or cannot be read";
            throw new BadInputException($"The file in {TokenFile} {fault}.");
        }
    }
}
