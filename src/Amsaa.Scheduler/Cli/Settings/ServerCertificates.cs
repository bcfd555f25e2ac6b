using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Amsaa.Scheduler.Cli.Settings;

/// <summary>Tries Kestrel's certificate files before it does, since its errors name neither the setting nor the file.</summary>
internal static class ServerCertificates
{
    private const string Default = "Kestrel:Certificates:Default";

    /// <returns>The same settings with full paths. Kestrel would look for a relative one beside the installed program.</returns>
    public static IConfiguration Checked(IConfiguration settings, bool needsDefault)
    {
        if (needsDefault && string.IsNullOrEmpty(settings[$"{Default}:Path"] ?? settings[$"{Default}:Subject"]))
        {
            throw new CommandException(ExitCode.BadInput, $"https needs a certificate. Set {Default}:Path to a PFX file, or to a PEM file with its key in {Default}:KeyPath.");
        }

        Dictionary<string, string?> paths = settings.GetSection("Kestrel").AsEnumerable()
            .Where(setting => !string.IsNullOrEmpty(setting.Value) && (IsNamed(setting.Key, "Path") || IsNamed(setting.Key, "KeyPath")))
            .ToDictionary(setting => setting.Key, string? (setting) => Path.GetFullPath(setting.Value ?? ""));
        IConfiguration full = new ConfigurationBuilder().AddConfiguration(settings).AddInMemoryCollection(paths).Build();
        foreach (string key in paths.Keys.Where(key => IsNamed(key, "Path")))
        {
            Check(full.GetSection(ConfigurationPath.GetParentPath(key) ?? ""));
        }

        return full;
    }

    private static bool IsNamed(string key, string name) => ConfigurationPath.GetSectionKey(key).Equals(name, StringComparison.OrdinalIgnoreCase);

    private static void Check(IConfigurationSection section)
    {
        (string path, string? keyPath, string? password) = (section["Path"] ?? "", section["KeyPath"], section["Password"]);
        try
        {
            using X509Certificate2 certificate = keyPath is null ? X509CertificateLoader.LoadPkcs12(File.ReadAllBytes(path), password)
                : password is null ? X509Certificate2.CreateFromPemFile(path, keyPath)
                : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);
            if (!certificate.HasPrivateKey)
            {
                throw Bad(section, "It has no private key.");
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Bad(section, error.Message);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw Bad(section, keyPath is null
                ? "It is not a PFX file, or Password is not its password. A PEM file needs KeyPath."
                : "It is not a PEM certificate, KeyPath is not its private key, or Password is wrong. Only an encrypted key takes a Password.");
        }
    }

    private static CommandException Bad(IConfigurationSection section, string reason) =>
        new(ExitCode.BadInput, $"The certificate {section["Path"]} in {section.Path} cannot be used. {reason}");
}
