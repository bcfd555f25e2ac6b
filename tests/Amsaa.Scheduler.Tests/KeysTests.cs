using System.Text.Json;

namespace Amsaa.Scheduler.Tests;

public sealed class KeysTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Keys => _folder.PathOf("keys.json");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_key_is_shown_once_and_its_record_and_name_outlive_it()
    {
        Finished[] added = await Task.WhenAll(
            RunAsync("add", "lims", "--role", "lab", "--portfolio", "discovery", "--lab", "Lab 1", "--lab", "Lab 2"),
            RunAsync("add", "quality", "--role", "auditor"));
        Finished revoked = await RunAsync("revoke", "lims");
        Finished reused = await RunAsync("add", "LIMS", "--role", "admin");
        Finished listed = await RunAsync("list", "--json");

        Assert.All(added, add => Assert.Matches("^amsaa_[A-Za-z0-9]{43}\n\\z", add.Output));
        string shownLater = File.ReadAllText(Keys) + listed.Output + revoked.Output;
        Assert.All(added, add => Assert.DoesNotContain(add.Output.Trim(), shownLater));
        Assert.Equal((0, 2, ""), (revoked.ExitCode, reused.ExitCode, reused.Output));
        Assert.Contains("was once a key named \"lims\"", reused.Error);
        JsonElement[] keys = [.. listed.Json().GetProperty("keys").EnumerateArray().OrderBy(key => key.Text("name"))];
        Assert.Equal(["Lab 1", "Lab 2"], keys[0].GetProperty("labs").EnumerateArray().Select(lab => lab.GetString()));
        Assert.Contains(Environment.UserName, keys[0].GetProperty("created").Text("by"));
        Assert.Contains(Environment.UserName, keys[0].GetProperty("revoked").Text("by"));
        Assert.Equal(JsonValueKind.Null, keys[1].GetProperty("revoked").ValueKind);
    }

    [Theory]
    [InlineData("add|a|--role|planer", "Did you mean \"planner\"?")]
    [InlineData("add|a|--role|admin|--lab|1", "Only the role lab")]
    [InlineData("add|a|--role|lab|--portfolio|", "cannot be a portfolio's id")]
    [InlineData("add|a\nkey:b|--role|lab", "cannot be a key's name")]
    [InlineData("revoke|a", "no such file")]
    public async Task A_mistake_exits_with_2_and_writes_nothing(string line, string reason)
    {
        Finished refused = await RunAsync(line.Split('|'));

        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Contains(reason, refused.Error);
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    private Task<Finished> RunAsync(params string[] arguments) =>
        AmsaaProcess.RunAsync(["keys", .. arguments, "--keys", Keys]);
}
