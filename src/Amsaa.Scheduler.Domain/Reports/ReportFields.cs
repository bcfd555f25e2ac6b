using System.Text.Json;
using System.Text.RegularExpressions;
using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Text;
using Fastenshtein;

namespace Amsaa.Scheduler.Domain.Reports;

/// <summary>
/// A report's fields, named in any case: reportId, ReportID or report_id. Unlike a portfolio, a report may carry fields
/// that mean nothing here, because a LIMS often adds its own.
/// </summary>
internal sealed partial class ReportFields
{
    private readonly InputNode _report;
    private readonly ILookup<string, JsonProperty> _fields;

    public ReportFields(InputNode report)
    {
        _report = report;
        _fields = report.Json.EnumerateObject().ToLookup(field => KeyOf(JsonText.NameOf(field) ?? ""));
    }

    /// <summary>Null when the field is absent or null.</summary>
    public InputNode? Optional(string name)
    {
        InputNode[] given = [.. _fields[KeyOf(name)].Select(field => _report with { Json = field.Value, Field = name })];
        if (given.Length > 1)
        {
            given[1].Refuse("The field is given twice.", "Remove one of them.");
        }

        return given is [{ Json.ValueKind: not JsonValueKind.Null } first, ..] ? first : null;
    }

    public InputNode? Required(string name, string example)
    {
        InputNode? field = Optional(name);
        if (field is null)
        {
            (_report with { Field = name }).Refuse("It is missing.", $"Add it, such as \"{name}\": {example}.");
        }

        return field;
    }

    /// <summary>A field that is inferred when absent. A slip in its name is refused, or the lab's value would silently be lost.</summary>
    public InputNode? Inferable(string name)
    {
        string key = KeyOf(name);
        if (!_fields.Contains(key) && _fields.FirstOrDefault(field => IsSlipFor(key, field.Key))?.First() is { } slip)
        {
            (_report with { Json = slip.Value, Field = UserText.Clip(slip.Name) }).Refuse("Unknown field.", $"Did you mean \"{name}\"?");
        }

        return Optional(name);
    }

    /// <summary>For a field that is no part of the report, and so is never a reason to refuse it.</summary>
    public string? Hint(string name) => _fields[KeyOf(name)].Select(field => JsonText.ValueOf(field.Value)).FirstOrDefault();

    private static string KeyOf(string name) => Separators().Replace(name, "").ToUpperInvariant();

    private static bool IsSlipFor(string key, string typed) =>
        typed.Length > 0 && typed[0] == key[0] && (Levenshtein.Distance(key, typed) <= 1 || key.Order().SequenceEqual(typed.Order()));

    [GeneratedRegex(@"[\s_-]")]
    private static partial Regex Separators();
}

internal static class TimeFields
{
    /// <param name="usualTime">Lets a date alone stand for a time that is still to come, which nobody knows to the minute.</param>
    public static ReportedTime? Time(this InputNode field, TimeOnly? usualTime = null)
    {
        ReportedTime? time = ReportedTime.Parse(JsonText.ValueOf(field.Json), usualTime);
        if (time is null)
        {
            field.Refuse($"It must be an ISO date and time, but is {field.Shown}.", ReportedTime.Advice);
        }

        return time;
    }
}
