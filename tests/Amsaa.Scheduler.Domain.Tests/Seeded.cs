using CsCheck;

namespace Amsaa.Scheduler.Domain.Tests;

internal static class Seeded
{
    /// <summary>The same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static void CheckSeeded<T>(this Gen<T> cases, int count, Action<T> check) =>
        Assert.All(Enumerable.Range(1, count), seed =>
        {
            var random = new PCG(1, (ulong)seed * 0x9E3779B97F4A7C15);
            check(cases.Generate(random, null, out _));
        });
}
