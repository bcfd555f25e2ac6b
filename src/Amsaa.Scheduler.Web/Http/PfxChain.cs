using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>
/// Makes Kestrel send the intermediate certificates in a PFX file, as it does for a PEM file. Clients need them.
/// </summary>
internal static class PfxChain
{
    public static void AddTo(IServiceCollection services) =>
        services.AddOptions<KestrelServerOptions>().Configure<IConfiguration>(Configure);

    private static void Configure(KestrelServerOptions kestrel, IConfiguration configuration)
    {
        IConfigurationSection settings = configuration.GetSection("Kestrel:Certificates:Default");
        string? path = settings["Path"];
        bool isPem = !string.IsNullOrEmpty(settings["KeyPath"]);
        if (string.IsNullOrEmpty(path) || isPem)
        {
            return;
        }

        X509Certificate2Collection all = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, settings["Password"]);
        kestrel.ConfigureHttpsDefaults(https =>
        {
            https.ServerCertificate = all.FirstOrDefault(certificate => certificate.HasPrivateKey);
            https.ServerCertificateChain = [.. all.Where(certificate => !certificate.HasPrivateKey)];
        });
    }
}
