namespace Amsaa.Scheduler.Audit.Reading;

internal static class LargeJson
{
    private const int Large = 1 << 20;

    /// <summary>
    /// System.Text.Json rents buffers several times the size of a document, and each thread keeps those that it gives
    /// back. So work on a large document gets a thread of its own, whose buffers are freed when it ends.
    /// </summary>
    public static TResult Run<T, TResult>(int length, T input, Func<T, TResult> work) =>
        length < Large ? work(input) : OnNewThread(input, work);

    private static TResult OnNewThread<T, TResult>(T input, Func<T, TResult> work) => Task.Factory
        .StartNew(() => work(input), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
        .GetAwaiter()
        .GetResult();
}
