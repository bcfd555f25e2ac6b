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
        JsonProperty[] given = [.. _fields[KeyOf(name)]];
        if (given.Length > 1)
        {
            NodeOf(given[1], name).Refuse("The field is given twice.", "Remove one of them.");
        }

        return given is [{ Value.ValueKind: not JsonValueKind.Null } first, ..] ? NodeOf(first, name) : null;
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

    /// <summary>
    /// A field that the daemon fills in when it is absent. A typo in its name is refused, because the lab's value would
    /// otherwise be lost without a word.
    /// </summary>
    public InputNode? Inferable(string name)
    {
        string key = KeyOf(name);
        if (!_fields.Contains(key) && _fields.FirstOrDefault(field => IsTypoOf(key, field.Key))?.First() is { } typo)
        {
            NodeOf(typo, UserText.Clip(typo.Name)).Refuse("Unknown field.", $"Did you mean \"{name}\"?");
        }

        return Optional(name);
    }

    /// <summary>For a field that is no part of the report, and so is never a reason to refuse it.</summary>
    public string? Hint(string name) =>
        _fields[KeyOf(name)].Select(field => JsonText.ValueOf(field.Value)).FirstOrDefault();

    private InputNode NodeOf(JsonProperty field, string name) => _report with { Json = field.Value, Field = name };

    private static string KeyOf(string name) => Separators().Replace(name, "").ToUpperInvariant();

    /// <summary>It has the same first letter, and either one wrong letter or the same ones in another order.</summary>
    private static bool IsTypoOf(string key, string typed) =>
        typed.StartsWith(key[0]) && (Levenshtein.Distance(key, typed) <= 1 || key.Order().SequenceEqual(typed.Order()));

    [GeneratedRegex(@"[\s_-]")]
    private static partial Regex Separators();
}
