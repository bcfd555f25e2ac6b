using Xunit;

namespace Amsaa.Testing;

public static class Prerequisite
{
    /// <summary>Skips the test, saying how to get what it needs.</summary>
    /// <remarks><c>.ci/run</c> installs everything, so there the test fails instead.</remarks>
    public static void Require(bool present, string advice)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("AMSAA_TEST_NO_SKIPS") != "1", advice);
        Assert.SkipUnless(present, advice);
    }
}
