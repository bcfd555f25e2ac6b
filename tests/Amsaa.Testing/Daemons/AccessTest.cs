using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Web.Callers;
using Xunit;

namespace Amsaa.Testing.Daemons;

/// <summary>Gives each test a keys file with an admin in it, and a daemon that uses the file.</summary>
public abstract class AccessTest : StoreTest, IAsyncLifetime
{
    protected const string Discovery = "/api/v1/portfolios/discovery";

    protected AccessTest() => Admin = AddKey("root", "admin");

    protected static CancellationToken Cancel => TestContext.Current.CancellationToken;

    protected string Admin { get; }

    protected string KeysPath => StorePath + ".keys";

    protected DaemonSettings Settings =>
        HostedDaemon.SettingsFor(StorePath) with { Access = new AccessSettings { KeysPath = KeysPath } };

    protected HostedDaemon Daemon { get; set; }

    public ValueTask InitializeAsync() => ValueTask.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        await (Daemon?.DisposeAsync() ?? ValueTask.CompletedTask);
        Dispose();
        GC.SuppressFinalize(this);
    }

    protected string AddKey(string name, string role, string[]? portfolios = null, string[]? labs = null) =>
        TestKeys.Add(KeysPath, name, role, portfolios, labs);

    protected async Task StartAsync(Func<AccessSettings, AccessSettings>? change = null)
    {
        AccessSettings access = change?.Invoke(Settings.Access) ?? Settings.Access;
        Daemon = await HostedDaemon.StartAsync(Settings with { Access = access });
    }

    protected Task<Answer> SendAsync(string? credential, string method, string path, object? body = null)
    {
        string? text = body is null ? null : PortfolioClient.BodyOf(body);
        (string, string)[] headers = credential is null ? [] : [("Authorization", $"Bearer {credential}")];
        return PortfolioClient.SendAsync(new HttpMethod(method), Daemon.Url + path, text, headers);
    }

    protected Task<Answer> GetAsync(string? credential, string path) => SendAsync(credential, "GET", path);

    protected async Task<JsonNode[]> ListAsync(string credential, string path) =>
        [.. (await GetAsync(credential, path)).Expect(HttpStatusCode.OK).AsArray()!];

    /// <returns>The commands of the first decision.</returns>
    protected async Task<JsonNode[]> DefineAsync(string path = Discovery, int projects = 2)
    {
        (await SendAsync(Admin, "PUT", path, Samples.Portfolio(projects))).Expect(HttpStatusCode.Created);
        return await Eventually.GetAsync(
            () => ListAsync(Admin, path + "/commands"), commands => commands.Length > 0, _ => "the first commands");
    }
}
