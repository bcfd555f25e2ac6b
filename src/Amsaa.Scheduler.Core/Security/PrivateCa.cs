using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Amsaa.Scheduler.Core.Security;

/// <summary>Trusts the certificate authorities in one file, in place of the system's.</summary>
public sealed class PrivateCa(string path, X509Certificate2Collection roots)
{
    private static readonly Oid ServerAuthentication = new("1.3.6.1.5.5.7.3.1");

    /// <exception cref="BadSettingException">The file has no certificate that can be read.</exception>
    public static PrivateCa Load(string path)
    {
        try
        {
            X509Certificate2Collection roots = [];
            roots.ImportFromPemFile(path);
            return roots.Count > 0
                ? new PrivateCa(path, roots)
                : throw new CryptographicException("It holds no PEM certificate.");
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new BadSettingException($"The CA file {path} cannot be used: {error.Message}");
        }
    }

    /// <summary>A <see cref="RemoteCertificateValidationCallback"/> that throws, since false gives no reason.</summary>
    public bool Check(object sender, X509Certificate? certificate, X509Chain? sent, SslPolicyErrors errors)
    {
        // The system does not know our roots, so its view of the chain is ignored.
        SslPolicyErrors otherErrors = errors & ~SslPolicyErrors.RemoteCertificateChainErrors;
        if (certificate is not X509Certificate2 server || otherErrors != SslPolicyErrors.None)
        {
            throw new AuthenticationException("The server's certificate is not for the host in its address.");
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.ApplicationPolicy.Add(ServerAuthentication);
        chain.ChainPolicy.CustomTrustStore.AddRange(roots);
        chain.ChainPolicy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        if (!chain.Build(server))
        {
            string faults = string.Join(", ", chain.ChainStatus.Select(status => status.Status));
            throw new AuthenticationException($"The server's certificate is not vouched for by {path}: {faults}.");
        }

        return true;
    }
}
