using System.Diagnostics;

namespace Amsaa.Testing;

/// <summary>Waits for a condition. The limit only stops a hung test; no test asserts on speed.</summary>
public static class Eventually
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(3);

    public static async Task HoldsAsync(Func<Task<bool>> condition, Func<string> waitingFor)
    {
        long began = Stopwatch.GetTimestamp();
        while (!await condition())
        {
            TimeSpan waited = Stopwatch.GetElapsedTime(began);
            if (waited > Limit)
            {
                throw new TimeoutException($"Gave up waiting for {waitingFor()}");
            }

            // A long wait asks less often, because each question takes CPU from the work that is waited for.
            double pauseMs = Math.Clamp(waited.TotalMilliseconds / 10, 20, 200);
            await Task.Delay(TimeSpan.FromMilliseconds(pauseMs));
        }
    }

    /// <summary>Reads a value until it meets the condition, and returns it.</summary>
    /// <param name="waitingFor">Is given the last value that was read.</param>
    public static async Task<T> GetAsync<T>(Func<Task<T>> read, Func<T, bool> condition, Func<T, string> waitingFor)
    {
        T value = default!;
        await HoldsAsync(
            async () =>
            {
                value = await read();
                return condition(value);
            },
            () => waitingFor(value));
        return value;
    }
}
