using Amsaa.Scheduler.Storage.Kurrent.Client;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>These only parse. Nothing connects.</summary>
public sealed class KurrentAddressTests
{
    [Theory]
    [InlineData("kurrentdb://localhost", "kurrentdb://localhost:2113")]
    [InlineData("ESDB://admin:hunter2@One:1,[::1],one:1/?TLS=False", "esdb://one:1,[::1]:2113")]
    [InlineData(
        "esdb+discover://admin:hunter2@db.example:2114?nodePreference=follower&connectionName=x",
        "esdb+discover://db.example:2114")]
    [InlineData("kurrentdb+discover://a,b,c?", "kurrentdb+discover://a:2113,b:2113,c:2113")]
    public void An_address_shows_only_its_nodes(string text, string shown) =>
        Assert.Equal(shown, KurrentAddress.Parse(text).ToString());

    [Fact]
    public void Every_option_is_read()
    {
        KurrentAddress address = KurrentAddress.Parse(
            "esdb://a%40b:p:%2F%25@db?tls=false&tlsVerifyCert=false&defaultDeadline=1&gossipTimeout=2"
            + "&discoveryInterval=3&maxDiscoverAttempts=4&keepAliveInterval=-1&keepAliveTimeout=5000");
        TimeSpan[] times =
        [
            address.Deadline, address.GossipTimeout, address.DiscoveryInterval,
            address.KeepAliveInterval, address.KeepAliveTimeout,
        ];

        Assert.Equal(("a@b", "p:/%"), (address.Login!.UserName, address.Login.Password));
        Assert.Equal((false, false, 4), (address.Tls, address.VerifyCertificate, address.DiscoveryAttempts));
        Assert.Equal([1, 2, 3, -1, 5000], times.Select(time => time.TotalMilliseconds));
    }

    [Theory]
    [InlineData("", "malformed")]
    [InlineData("hunter2@db", "malformed")]
    [InlineData("admin:hunter2@", "malformed")]
    [InlineData("admin:12/hunter2@db", "percent-encoded")]
    [InlineData("admin:12?hunter2@db", "percent-encoded")]
    [InlineData("admin:12@hunter2@db", "percent-encoded")]
    [InlineData("db/hunter2", "malformed")]
    [InlineData("admin:hunter2", "a port from 1 to 65535")]
    [InlineData("db:65536", "a port from 1 to 65535")]
    [InlineData("db,,db", "not a host")]
    [InlineData("d b", "not a host")]
    [InlineData("db?hunter2=1", "Use only tls, tlsVerifyCert")]
    [InlineData("db?tls", "tls once, with a value")]
    [InlineData("db?tls=true&TLS=false", "tls once")]
    [InlineData("db?tls=hunter2", "tls as true or false")]
    [InlineData("db?defaultDeadline=0", "defaultDeadline as a whole number from 1")]
    [InlineData("db?keepAliveInterval=10", "milliseconds from 1000")]
    [InlineData("db?tlsCaFile=hunter2", "a readable file of certificates")]
    public void A_fault_is_named_without_repeating_the_text(string rest, string advice)
    {
        FormatException fault = Assert.Throws<FormatException>(() => KurrentAddress.Parse("kurrentdb://" + rest));

        Assert.Contains(advice, fault.Message);
        Assert.DoesNotContain("hunter2", fault.ToString());
    }
}
