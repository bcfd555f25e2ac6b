using System.Buffers.Text;
using System.Security.Cryptography;

namespace Amsaa.Scheduler.Audit.Heads;

/// <summary>Signs or checks heads with ECDSA and SHA-256, in the forms that openssl uses.</summary>
public sealed class HeadKey
{
    private const DSASignatureFormat Der = DSASignatureFormat.Rfc3279DerSequence;
    private const int LongestPem = 1 << 16;

    private readonly string _pem;

    private HeadKey(string pem) => _pem = pem;

    /// <exception cref="InvalidDataException">The file is not such a key. The message never quotes it.</exception>
    public static HeadKey Load(string path, bool toSign)
    {
        try
        {
            using var file = new StreamReader(path);
            char[] text = new char[LongestPem];
            var key = new HeadKey(new string(text, 0, file.ReadBlock(text)));
            using ECDsa ecdsa = key.Open();
            ecdsa.ExportParameters(includePrivateParameters: toSign);
            return key;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidDataException($"The key {path} cannot be read: {error.Message}");
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InvalidDataException(toSign
                ? $"{path} is not an EC private key in PEM with no passphrase. Make one with: "
                    + "openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out heads.key"
                : $"{path} is not an EC public key in PEM. Make it with: "
                    + "openssl pkey -in heads.key -pubout -out heads.pub");
        }
    }

    internal static bool IsSignedBy(ECDsa key, PublishedHead head) =>
        head.Signature is { } signature
        && Base64.IsValid(signature)
        && key.VerifyData(head.SignedText(), Convert.FromBase64String(signature), HashAlgorithmName.SHA256, Der);

    public PublishedHead Sign(PublishedHead head)
    {
        using ECDsa key = Open();
        byte[] signature = key.SignData(head.SignedText(), HashAlgorithmName.SHA256, Der);
        return head with { Signature = Convert.ToBase64String(signature) };
    }

    internal ECDsa Open()
    {
        var key = ECDsa.Create();
        key.ImportFromPem(_pem);
        return key;
    }
}
