namespace Amsaa.Docs.Tests;

internal static class ManualAssert
{
    /// <summary>The manual lists all that the code has, and nothing else, in any order.</summary>
    public static void Lists(IEnumerable<string> inCode, IEnumerable<string> inManual)
    {
        Assert.NotEmpty(inCode);
        NoFaults(
        [
            .. inCode.Except(inManual).Select(name => $"The manual lacks {name}"),
            .. inManual.Except(inCode).Select(name => $"The code lacks {name}"),
        ]);
    }

    /// <summary>Unlike <c>Assert.Empty</c>, this shows every fault in full.</summary>
    public static void NoFaults(IReadOnlyCollection<string> faults) =>
        Assert.True(faults.Count == 0, string.Join('\n', faults));
}
