namespace Amsaa.Scheduler.Domain.Rules;

public static class CommandIds
{
    /// <summary>Random, so that a store restored from a backup can never give an old id to another task.</summary>
    public static string New() => Guid.NewGuid().ToString();
}
