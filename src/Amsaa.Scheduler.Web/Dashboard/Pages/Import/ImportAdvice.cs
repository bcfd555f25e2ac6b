using System.Text.RegularExpressions;

namespace Amsaa.Scheduler.Web.Dashboard.Pages.Import;

/// <summary>The importer's advice names a command-line option in brackets. This names a part of the page.</summary>
internal static partial class ImportAdvice
{
    public static string OnPage(string advice) => Option().Replace(advice, match => match.Groups["name"].Value switch
    {
        "column" => " under Columns",
        "ptrs" or "npv" or "encoding" => " above",
        _ => " under Settings",
    });

    [GeneratedRegex(@" \(--(?<name>[a-z]+)( ""[^""]*""| [^ )]*)?\)")]
    private static partial Regex Option();
}
