namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>What people may write for the audit trail, by any route.</summary>
public static class AuditText
{
    public const int LongestReason = 4_000;
    public const int LongestName = 200;

    public static string NameAdvice { get; } = $"Give a name of up to {LongestName} characters.";

    public static bool IsName(string? name) => name is null || name.Length <= LongestName;

    /// <param name="what">What needs the reason, such as "A revision".</param>
    /// <returns>Null if the reason will do.</returns>
    public static string? FaultInReason(string? reason, string what) =>
        string.IsNullOrWhiteSpace(reason) || reason.Length > LongestReason
            ? $"{what} needs a reason, of up to {LongestReason} characters."
            : null;
}
