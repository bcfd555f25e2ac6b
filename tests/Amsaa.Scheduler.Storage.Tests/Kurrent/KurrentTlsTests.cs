using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Amsaa.Scheduler.Storage.Kurrent;
using Amsaa.Scheduler.Storage.Kurrent.Client;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

public sealed class KurrentTlsTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("127.0.0.1", "tlsCaFile=own.pem", true)]
    [InlineData("127.0.0.1", "tlsCaFile=own.der", true)]
    [InlineData("127.0.0.1", "tlsVerifyCert=false", true)]
    [InlineData("127.0.0.1", "tlsCaFile=other.pem", false)]
    [InlineData("127.0.0.1", "", false)]
    [InlineData("127.0.0.2", "tlsCaFile=own.pem", false)]
    public async Task The_login_goes_only_to_a_server_that_is_trusted(string certified, string option, bool trusted)
    {
        using var folder = new ScratchFolder();
        using X509Certificate2 own = Certificate(certified);
        using X509Certificate2 other = Certificate(certified);
        folder.Write("own.pem", own.ExportCertificatePem());
        folder.Write("other.pem", other.ExportCertificatePem());
        await File.WriteAllBytesAsync(folder.PathOf("own.der"), own.RawData, Cancel);
        await using var fake = new FakeKurrent(nodes: 1, own);
        await fake.StartAsync();
        string options = option.Replace("File=", "File=" + Uri.EscapeDataString(folder.Root + "/"));
        string address = $"kurrentdb://amsaa:hunter2%40%3A@{fake.Node(0)}?discoveryInterval=1&{options}";
        using var store = new KurrentEventStore(KurrentAddress.Parse(address));

        Exception? error = await Record.ExceptionAsync(() => store.ProbeAsync(Cancel));

        if (trusted)
        {
            Assert.Null(error);
            Assert.Equal("Basic " + Convert.ToBase64String("amsaa:hunter2@:"u8), fake.Authorization);
        }
        else
        {
            Assert.Null(fake.Authorization);
            Assert.Contains("Give tlsCaFile", Assert.IsType<StoreUnavailableException>(error).Message);
            Assert.DoesNotContain("hunter2", error.ToString());
        }
    }

    [Fact]
    public async Task The_login_is_not_sent_without_tls()
    {
        await using var fake = new FakeKurrent(nodes: 1);
        await fake.StartAsync();
        string address = $"kurrentdb://amsaa:hunter2@{fake.Node(0)}?tls=false";
        using var store = new KurrentEventStore(KurrentAddress.Parse(address));

        await store.ProbeAsync(Cancel);

        Assert.Null(fake.Authorization);
    }

    private static X509Certificate2 Certificate(string address)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=fake", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(names.Build());
        DateTimeOffset now = DateTimeOffset.UtcNow;
        using X509Certificate2 made = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), null);
    }
}
