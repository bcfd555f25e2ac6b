namespace Amsaa.Scheduler.Storage;

/// <summary>The store cannot be used now. Trying again later may work.</summary>
public class StoreUnavailableException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The address names something that is not a store of ours. Only a person can put that right.</summary>
public sealed class NotAStoreException(string message, Exception? cause = null)
    : StoreUnavailableException(message, cause);

/// <summary>One portfolio's log cannot be trusted from <see cref="Version"/> on. Other logs are not affected.</summary>
public sealed class LogDamagedException(long version, string reason, Exception? cause = null)
    : Exception($"The log is damaged at version {version}: {reason.TrimEnd('.')}.", cause)
{
    public long Version { get; } = version;

    public string Reason { get; } = reason;
}
