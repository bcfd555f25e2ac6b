namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>How every "Find a…" box matches.</summary>
internal static class SearchBox
{
    public static bool Matches(string? typed, string id) =>
        id.Contains(typed?.Trim() ?? "", StringComparison.OrdinalIgnoreCase);
}
