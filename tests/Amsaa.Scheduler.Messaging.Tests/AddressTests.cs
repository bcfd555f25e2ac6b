using System.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Security;
using Amsaa.Scheduler.Messaging.Connection;

namespace Amsaa.Scheduler.Messaging.Tests;

public sealed class AddressTests
{
    [Theory]
    [InlineData("discovery", "lab-1", "amsaa.commands.discovery.lab-1")]
    [InlineData("Größe", "Lab 1", "amsaa.commands.Größe.Lab_201")]
    [InlineData("a.b", "c_*🧪", "amsaa.commands.a_2Eb.c_5F_2A_F0_9F_A7_AA")]
    public void Queue_names_keep_letters_digits_and_hyphens(string portfolio, string lab, string queue) =>
        Assert.Equal(queue, QueueNames.Commands(portfolio, lab));

    [Fact]
    public void No_two_labs_share_a_queue_and_every_name_fits()
    {
        string[] pieces = ["", "a", "A", ".", "_", "_2E", " ", "ß", new('é', 125), new('x', 238)];
        string[] ids = [.. pieces.SelectMany(first => pieces.Select(second => first + second)).Distinct()];

        string[] queues = [.. ids.SelectMany(portfolio => ids.Select(lab => QueueNames.Commands(portfolio, lab)))];

        Assert.Equal(queues.Length, queues.Distinct().Count());
        Assert.InRange(queues.Max(Encoding.UTF8.GetByteCount), 1, 255);
    }

    [Theory]
    [InlineData("amqp://localhost", "guest", "guest", "/", "amqp://localhost:5672/")]
    [InlineData("amqp://u:p%40ss:+w@127.0.0.1:5673/%2F", "u", "p@ss:+w", "/", "amqp://127.0.0.1:5673/")]
    [InlineData("amqps://u:p@localhost/site%20a", "u", "p", "site a", "amqps://localhost:5671/site%20a")]
    public void A_broker_address_is_read_whole_and_shown_without_its_login(
        string text, string user, string password, string virtualHost, string shown)
    {
        Assert.True(BrokerAddress.TryParse(text, out BrokerAddress? address));
        Assert.Equal((user, password, virtualHost), (address.User, address.Password, address.VirtualHost));
        Assert.Equal(shown, address.ToString());
    }

    [Fact]
    public void A_missing_CA_file_is_named()
    {
        const string Text = "amqps://localhost/site?cacertfile=no%20such.pem";
        Assert.True(BrokerAddress.TryParse(Text, out BrokerAddress? address));

        BadSettingException error = Assert.Throws<BadSettingException>(address.LoadCertificateCheck);

        Assert.StartsWith("The CA file no such.pem cannot be used", error.Message);
    }

    [Theory]
    [InlineData("localhost:5672")]
    [InlineData("http://localhost")]
    [InlineData("amqp://localhost?cacertfile=ca.pem")]
    [InlineData("amqps://localhost?cacertfile=")]
    [InlineData("amqps://localhost?cacertfile=ca.pem&verify=verify_none")]
    [InlineData("amqps://u:1?cacertfile=x@localhost")]
    [InlineData("amqp://u:1#x@localhost")]
    [InlineData("amqp://u:1/x@localhost")]
    public void An_address_that_could_be_misread_is_refused(string text) =>
        Assert.False(BrokerAddress.TryParse(text, out _));
}
