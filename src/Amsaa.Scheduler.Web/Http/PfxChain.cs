using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>Kestrel sends the intermediate certificates in a PEM file but not those in a PFX file, and clients then refuse it.</summary>
internal static class PfxChain
{
    public static void AddTo(IServiceCollection services) => services.AddOptions<KestrelServerOptions>().Configure<IConfiguration>((kestrel, settings) =>
    {
        IConfigurationSection certificate = settings.GetSection("Kestrel:Certificates:Default");
        if (certificate["Path"] is [_, ..] path && string.IsNullOrEmpty(certificate["KeyPath"]))
        {
            ILookup<bool, X509Certificate2> hasKey = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, certificate["Password"]).ToLookup(link => link.HasPrivateKey);
            kestrel.ConfigureHttpsDefaults(https => (https.ServerCertificate, https.ServerCertificateChain) = (hasKey[true].FirstOrDefault(), [.. hasKey[false]]));
        }
    });
}
