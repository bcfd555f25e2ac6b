using Amsaa.Scheduler.Cli;
using Amsaa.Scheduler.Cli.Remote;

namespace Amsaa.Scheduler.Tests;

/// <summary>These only make the header, and send nothing.</summary>
public sealed class DaemonCredentialsTests
{
    [Theory]
    [InlineData("https://scheduler.invalid", "")]
    [InlineData("http://localhost:5080", "")]
    [InlineData("http://scheduler.invalid", "true")]
    public void A_key_goes_over_https_or_loopback_or_when_plain_http_is_allowed(string daemon, string allowHttp) =>
        Assert.Equal("Bearer secret", Authorization(daemon, allowHttp));

    [Theory]
    [InlineData("")]
    [InlineData("false")]
    public void A_key_does_not_otherwise_go_over_plain_http(string allowHttp)
    {
        BadInputException refusal =
            Assert.Throws<BadInputException>(() => Authorization("http://scheduler.invalid", allowHttp));

        Assert.Contains("plain HTTP", refusal.Message);
    }

    private static string Authorization(string daemon, string allowHttp)
    {
        Dictionary<string, string> variables =
            new() { ["AMSAA_TOKEN"] = "secret\n", ["AMSAA_ALLOW_HTTP"] = allowHttp };
        return $"{new DaemonCredentials(variables.GetValueOrDefault).AuthorizationFor(new Uri(daemon))}";
    }
}
