namespace Amsaa.Scheduler.Cli;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>A check failed, or a service could not be reached.</summary>
    public const int Failed = 1;

    public const int BadInput = 2;

    /// <summary>What shells expect of work that Ctrl-C cut short. Stopping a service is <see cref="Done"/>.</summary>
    public const int Interrupted = 130;
}
