namespace Amsaa.Search.Engine;

public static class ParallelWork
{
    /// <summary>
    /// Runs <paramref name="work"/> once for each thread's number. The caller's thread takes any number that the
    /// thread pool has not got to, so a busy pool cannot hold up a deadline.
    /// </summary>
    public static void Run(int threads, Action<int> work)
    {
        if (threads <= 1)
        {
            work(0);
        }
        else
        {
            var options = new ParallelOptions
            {
                MaxDegreeOfParallelism = threads,
                TaskScheduler = TaskScheduler.Default,
            };
            Parallel.For(0, threads, options, work);
        }
    }
}
