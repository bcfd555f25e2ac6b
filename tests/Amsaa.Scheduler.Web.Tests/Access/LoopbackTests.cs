using System.Net;
using Amsaa.Scheduler.Web.Http;

namespace Amsaa.Scheduler.Web.Tests.Access;

public sealed class LoopbackTests
{
    [Theory]
    [InlineData("http://127.0.0.1:0", true)]
    [InlineData("http://LOCALHOST:5080/", true)]
    [InlineData("https://[::1]:5443", true)]
    [InlineData("http://localhost.invalid:5080", false)]
    [InlineData("http://127.0.0.1.invalid:5080", false)]
    [InlineData("http://127.0.0.1:port", false)]
    [InlineData("http://127.0.0.1:70000", false)]
    [InlineData("http://localhost:0", false)]
    [InlineData("http://127.0.0.1:5080/amsaa", false)]
    [InlineData("127.0.0.1:5080", false)]
    [InlineData("", false)]
    public void Only_what_Kestrel_would_keep_on_loopback_passes(string url, bool passes) =>
        Assert.Equal(passes, LoopbackGuard.FaultIn(url) is null);

    [Fact]
    public void No_socket_is_bound_beyond_loopback() =>
        Assert.Throws<InvalidOperationException>(() => LoopbackGuard.Bind(new IPEndPoint(IPAddress.Any, 0)));
}
