using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Tests;

public sealed class DurationsTests
{
    [Theory]
    [InlineData("500ms", 0.5, "500ms")]
    [InlineData("1.5s", 1.5, "1500ms")]
    [InlineData("0s", 0, "0ms")]
    [InlineData(".5ms", 0.0005, "0.5ms")]
    [InlineData("120 min", 7_200, "2h")]
    [InlineData("7d", 604_800, "1w")]
    [InlineData("0.25y", 7_889_400, "3mo")]
    public void A_length_is_read_and_written(string text, double seconds, string written)
    {
        Assert.True(Durations.TryParse(text, out TimeSpan duration));
        Assert.Equal((seconds, written), (duration.TotalSeconds, Durations.Format(duration)));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("5")]
    [InlineData("-1s")]
    [InlineData("1,5s")]
    [InlineData("1M")]
    [InlineData("1 fortnight")]
    [InlineData("999999999999999999y")]
    public void What_is_unclear_or_too_long_is_refused(string? text) => Assert.False(Durations.TryParse(text, out _));

    [Fact]
    public void Every_written_length_reads_back()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 2_000; trial++)
        {
            var duration = TimeSpan.FromTicks(random.NextInt64(100_000) * (long)Math.Pow(10, random.Next(13)));
            Assert.True(Durations.TryParse(Durations.Format(duration), out TimeSpan again));
            Assert.Equal(duration, again);
        }
    }
}
