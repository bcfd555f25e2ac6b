using System.CommandLine;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli.Settings;

/// <summary>How the commands that use a store are told where it is.</summary>
internal static class StoreOptions
{
    public static Option<string?> Store() => NewOption.Text(
        "--store",
        "store",
        "sqlite:PATH, or kurrentdb://… for a server. [default: amsaa/amsaa.db in your data folder]");

    public static Option<string?> SettingsFile() => NewOption.Text(
        "--settings", "file", "A JSON file of settings. [default: appsettings.json, if the working folder has one]");

    /// <summary>The daemon's settings, with the store replaced if its option is given.</summary>
    public static ServeSettings Read(ParseResult parsed, Option<string?> store, Option<string?> settingsFile) =>
        new(parsed.GetValue(settingsFile), new() { ["Store"] = parsed.GetValue(store) });

    public static string NoSuchPortfolio(string store, string id, IReadOnlyList<string> known)
    {
        string advice = known.Count == 0 ? "It is empty." : Suggestions.For(id, known);
        return $"{store} has no portfolio {UserText.Quote(id)}. {advice}";
    }
}
