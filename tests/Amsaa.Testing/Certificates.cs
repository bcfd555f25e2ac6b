using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Amsaa.Testing;

/// <summary>
/// The files of a throw-away authority, and of a certificate for 127.0.0.1 alone, issued through an intermediate.
/// </summary>
public sealed class Certificates
{
    public const string Password = "certificate-hunter2";

    public Certificates(ScratchFolder folder)
    {
        DateTimeOffset from = DateTimeOffset.UtcNow.AddHours(-1);
        DateTimeOffset until = from.AddDays(1);
        X509Extension authority = X509BasicConstraintsExtension.CreateForCertificateAuthority();

        using ECDsa caKey = NewKey();
        using X509Certificate2 ca = Request("root", caKey, authority).CreateSelfSigned(from, until);
        Ca = folder.Write("server-ca.pem", ca.ExportCertificatePem());

        using ECDsa middleKey = NewKey();
        using X509Certificate2 middle = Request("intermediate", middleKey, authority).Create(ca, from, until, [1]);
        using X509Certificate2 signer = middle.CopyWithPrivateKey(middleKey);

        var hosts = new SubjectAlternativeNameBuilder();
        hosts.AddIpAddress(IPAddress.Loopback);
        using ECDsa key = NewKey();
        using X509Certificate2 server = Request("server", key, hosts.Build()).Create(signer, from, until, [2]);
        using X509Certificate2 serverWithKey = server.CopyWithPrivateKey(key);

        var chain = new X509Certificate2Collection { serverWithKey, middle };
        var encryption = new PbeParameters(PbeEncryptionAlgorithm.Aes256Cbc, HashAlgorithmName.SHA256, 1000);
        Pem = folder.Write("server.pem", chain.ExportCertificatePems());
        Key = folder.Write("server.key", key.ExportPkcs8PrivateKeyPem());
        string encryptedKey = key.ExportEncryptedPkcs8PrivateKeyPem(Password, encryption);
        EncryptedKey = folder.Write("server-encrypted.key", encryptedKey);
        Pfx = folder.PathOf("server.pfx");
        File.WriteAllBytes(Pfx, chain.Export(X509ContentType.Pkcs12, Password)!);
    }

    public string Ca { get; }

    public string Pem { get; }

    public string Key { get; }

    public string EncryptedKey { get; }

    public string Pfx { get; }

    private static ECDsa NewKey() => ECDsa.Create(ECCurve.NamedCurves.nistP256);

    // Names that no other test's certificates share, so that no chain is built from a cached one.
    private static CertificateRequest Request(string name, ECDsa key, X509Extension extension) =>
        new($"CN=Test {name} {Guid.NewGuid():N}", key, HashAlgorithmName.SHA256)
        {
            CertificateExtensions = { extension },
        };
}
