namespace Amsaa.Scheduler.Audit.Reading;

internal static class LargeJson
{
    private const int Large = 1 << 20;

    /// <summary>
    /// The JSON library borrows buffers several times the size of a document, and a thread keeps those that it gives back.
    /// So a large portfolio gets a thread of its own, and its buffers end with that.
    /// </summary>
    public static TResult Apart<T, TResult>(int length, T input, Func<T, TResult> work) => length < Large ? work(input) : OnNewThread(input, work);

    private static TResult OnNewThread<T, TResult>(T input, Func<T, TResult> work) =>
        Task.Factory.StartNew(() => work(input), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).GetAwaiter().GetResult();
}
