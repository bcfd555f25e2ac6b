using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Testing.Daemons;
using static System.Net.HttpStatusCode;

namespace Amsaa.Scheduler.Web.Tests.Access;

public sealed class KeyFileTests : AccessTest
{
    private const string Portfolios = "/api/v1/portfolios";

    // Never change it to suit the code: files like it are in use.
    private static readonly string Fixture =
        File.ReadAllText(Repository.PathOf("tests/Amsaa.Scheduler.Web.Tests/Access/keys-1.json"));

    [Fact]
    public async Task A_file_of_version_1_keeps_its_meaning_and_its_form()
    {
        await File.WriteAllTextAsync(KeysPath, Fixture.ReplaceLineEndings("\r\n"), Encoding.Unicode, Cancel);
        await StartAsync();

        (await GetAsync("fixture-auditor", Portfolios)).Expect(OK);
        (await GetAsync("fixture-revoked", Portfolios)).Expect(Unauthorized);
        (await GetAsync("fixture-lab", Discovery + "/commands?lab=Lab%201")).Expect(NotFound);
        (await GetAsync("fixture-lab", Discovery + "/commands?lab=Lab%202")).Expect(Forbidden);
        (await GetAsync("fixture-lab", Portfolios + "/other/commands")).Expect(Forbidden);
        (await GetAsync(ApiKey.HashOf("fixture-auditor"), Portfolios)).Expect(Unauthorized);
        new KeyFile(KeysPath).Change(keys => keys);
        Assert.Equal(Fixture, await File.ReadAllTextAsync(KeysPath, Cancel));
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2, \"more\": 1", "has version 2")]
    [InlineData("\"version\": 1,", "", "no version")]
    [InlineData("\"labs\"", "\"lab\"", "At line 10, \"keys[0].lab\" is unknown")]
    [InlineData("\"revoked\"", "\"Revoked\"", "Revoked\" is unknown")]
    [InlineData("\"role\": \"lab\"", "\"role\": \"lab\", \"role\": \"admin\"", "repeated")]
    [InlineData("\"role\": \"lab\"", "\"role\": null", "keys[0].role")]
    [InlineData("\"role\": \"lab\"", "\"role\": \"3\"", "Its role must be")]
    [InlineData("\"former\"", "\"QUALITY\"", "same name")]
    [InlineData("\"sha256\": \"", "\"sha256\": \"0", "64 lower-case")]
    [InlineData("\"Lab 1\"", "null", "has no id")]
    [InlineData("\"keys\": [", "\"keys\": [null,", "Key 1 is not valid")]
    [InlineData("2027-02-01T16:30:00Z", "yesterday", "keys[2].revoked.at")]
    [InlineData("\"Lab 1\"", "\"Lab 1\",", "not valid JSON")]
    public void A_doubtful_file_is_neither_read_nor_overwritten(string good, string bad, string reason)
    {
        File.WriteAllText(KeysPath, Fixture.Replace(good, bad));

        Assert.Contains(reason, Assert.Throws<KeyFileException>(new KeyFile(KeysPath).Read).Message);
        Assert.Throws<KeyFileException>(() => AddKey("new", "lab"));
        Assert.Equal(Fixture.Replace(good, bad), File.ReadAllText(KeysPath));
        Assert.False(File.Exists(KeysPath + ".lock"));
    }

    [Fact]
    public async Task Changes_at_the_same_time_lose_nothing_and_leave_the_file_private()
    {
        Task<string> AddOnItsOwnThread(int number) => Task.Factory.StartNew(
            () => AddKey($"lab-{number}", "lab"), Cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        string[] secrets = await Task.WhenAll(Enumerable.Range(0, 16).Select(AddOnItsOwnThread));

        Assert.Equal(secrets.Append(Admin).Select(ApiKey.HashOf).Order(), new KeyFile(KeysPath).Read().Keys.Order());
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(KeysPath));
        }
    }

    [Fact]
    public async Task A_swapped_link_revokes_a_key_from_the_next_request_though_size_and_date_are_the_same()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");

        // The layout of a Kubernetes secret.
        string root = Path.GetDirectoryName(KeysPath)!;
        string other = ApiKey.NewSecret();
        string text = await File.ReadAllTextAsync(KeysPath, Cancel);
        foreach ((string folder, string secret) in new[] { ("..1", Admin), ("..2", other) })
        {
            string file = Path.Combine(Directory.CreateDirectory(Path.Combine(root, folder)).FullName, "keys");
            await File.WriteAllTextAsync(file, text.Replace(ApiKey.HashOf(Admin), ApiKey.HashOf(secret)), Cancel);
            File.SetLastWriteTimeUtc(file, DateTime.UnixEpoch);
        }

        File.Delete(KeysPath);
        File.CreateSymbolicLink(KeysPath, "..data/keys");
        FileSystemInfo data = Directory.CreateSymbolicLink(Path.Combine(root, "..data"), "..1");
        await StartAsync();
        (await GetAsync(Admin, Portfolios)).Expect(OK);

        data.Delete();
        Directory.CreateSymbolicLink(data.FullName, "..2");

        (await GetAsync(Admin, Portfolios)).Expect(Unauthorized);
        (await GetAsync(other, Portfolios)).Expect(OK);
        (await GetAsync(AddKey("late", "auditor"), Portfolios)).Expect(OK);
        Assert.NotNull(new FileInfo(KeysPath).LinkTarget);
    }

    [Fact]
    public async Task No_key_works_while_the_file_is_missing_or_damaged()
    {
        await StartAsync();
        string whole = await File.ReadAllTextAsync(KeysPath, Cancel);
        Action[] harms =
        [
            () => File.Delete(KeysPath),
            () => File.WriteAllText(KeysPath, ""),
            () => File.WriteAllText(KeysPath, whole[..^5]),
        ];

        foreach (Action harm in harms)
        {
            (await GetAsync(Admin, Portfolios)).Expect(OK);
            harm();
            (await GetAsync(Admin, Portfolios)).Expect(ServiceUnavailable);
            JsonNode health = (await GetAsync(null, "/health/ready")).Expect(ServiceUnavailable);
            Assert.NotEqual("ok", health["checks"]!.Text("keys"));
            await File.WriteAllTextAsync(KeysPath, whole, Cancel);
        }

        (await GetAsync(null, "/health/ready")).Expect(OK);
    }
}
