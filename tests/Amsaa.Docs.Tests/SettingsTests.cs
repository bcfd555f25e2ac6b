using System.Text.Json;

namespace Amsaa.Docs.Tests;

/// <summary>Gives <c>serve</c> wrong settings, and compares what it says about them with the manual.</summary>
public sealed class SettingsTests : IDisposable
{
    private static readonly Page Access = new("docs/access.md");

    private readonly string[][] _settings = new Page("docs/operate.md").Rows("Flag", "Environment", "In the file");
    private readonly ScratchFolder _folder = new();

    [Fact]
    public async Task The_settings_of_oidc_are_all_listed() =>
        ManualAssert.Lists(await SettingsInAsync("Oidc"), Access.Keys("Setting", "Means"));

    [Fact]
    public async Task The_rate_limits_are_all_listed()
    {
        string[] settings = await SettingsInAsync("RateLimit");

        ManualAssert.Lists(settings.Select(name => $"RateLimit:{name}"), Access.Keys("Setting", "Limits"));
    }

    [Fact]
    public async Task Every_listed_key_of_the_settings_file_is_known()
    {
        IEnumerable<string> keys = _settings.SelectMany(row => Page.CodeIn(row[2])).Append("Unheard");
        await using ChildProcess serve = Serve(keys.ToDictionary(key => key, string? (_) => null));

        await serve.WaitForTextAsync("Listening on");
        string[] lines = (await serve.KillAsync()).Error.Split('\n');

        string warning = Assert.Single(lines, line => line.Contains("is unknown", StringComparison.Ordinal));
        Assert.Contains("\"Unheard\"", warning, StringComparison.Ordinal);
    }

    [Fact]
    public void Each_variable_is_its_key_with_the_prefix()
    {
        foreach (string[] row in _settings)
        {
            Assert.All(Page.CodeIn(row[2]), key => Assert.Matches($"`AMSAA_{key.ToUpperInvariant()}(__…)?`", row[1]));
        }
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>A section that is given a plain value is refused, with a list of its settings.</summary>
    private async Task<string[]> SettingsInAsync(string section)
    {
        await using ChildProcess serve = Serve(new() { [section] = "a plain value" });

        Finished refused = await serve.WaitForExitAsync();

        return refused.Error.Split("with the settings ")[1].TrimEnd('.', '\n').Split(", ");
    }

    private ChildProcess Serve(Dictionary<string, string?> settings)
    {
        string file = _folder.Write("settings.json", JsonSerializer.Serialize(settings));
        string store = $"sqlite:{_folder.PathOf("amsaa.db")}";
        return AmsaaProcess.Start("serve", "--settings", file, "--store", store, "--urls", "http://127.0.0.1:0");
    }
}
