using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Amsaa.Scheduler.Cli.Settings;

/// <summary>Tries the certificate files before Kestrel does, since its errors name no setting or file.</summary>
internal static class ServerCertificates
{
    private const string Default = "Kestrel:Certificates:Default";

    /// <returns>The settings with full paths, since Kestrel would look for a relative one beside the program.</returns>
    public static IConfiguration Check(IConfiguration settings, bool needsDefault)
    {
        if (needsDefault && string.IsNullOrEmpty(settings[$"{Default}:Path"] ?? settings[$"{Default}:Subject"]))
        {
            throw new BadInputException(
                $"https needs a certificate. Set {Default}:Path to a PFX file, "
                + $"or to a PEM file with its key in {Default}:KeyPath.");
        }

        Dictionary<string, string?> fullPaths = [];
        foreach ((string key, string? path) in settings.GetSection("Kestrel").AsEnumerable())
        {
            if (!string.IsNullOrEmpty(path) && (IsNamed(key, "Path") || IsNamed(key, "KeyPath")))
            {
                fullPaths[key] = Path.GetFullPath(path);
            }
        }

        IConfiguration full =
            new ConfigurationBuilder().AddConfiguration(settings).AddInMemoryCollection(fullPaths).Build();
        foreach (string key in fullPaths.Keys.Where(key => IsNamed(key, "Path")))
        {
            IConfigurationSection section = full.GetSection(ConfigurationPath.GetParentPath(key) ?? "");
            if (FaultIn(section) is { } fault)
            {
                throw new BadInputException(
                    $"The certificate {section["Path"]} in {section.Path} cannot be used. {fault}");
            }
        }

        return full;
    }

    private static bool IsNamed(string key, string name) =>
        ConfigurationPath.GetSectionKey(key).Equals(name, StringComparison.OrdinalIgnoreCase);

    private static string? FaultIn(IConfigurationSection section)
    {
        string path = section["Path"] ?? "";
        try
        {
            using X509Certificate2 certificate = (section["KeyPath"], section["Password"]) switch
            {
                (null, var password) => X509CertificateLoader.LoadPkcs12(File.ReadAllBytes(path), password),
                (var keyPath, null) => X509Certificate2.CreateFromPemFile(path, keyPath),
                var (keyPath, password) => X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath),
            };
            return certificate.HasPrivateKey ? null : "It has no private key.";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error.Message;
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            return section["KeyPath"] is null
                ? "It is not a PFX file, or Password is not its password. A PEM file needs KeyPath."
                : "It is not a PEM certificate, KeyPath is not its private key, or Password is wrong. "
                    + "Only an encrypted key takes a Password.";
        }
    }
}
