using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Files;

/// <summary>
/// Writes the file format in one canonical way: files that mean the same give the same bytes, and those bytes read back
/// as the same portfolio to the last bit. Event logs hold them, so the form must not change.
/// </summary>
public static class PortfolioWriter
{
    // Keeps "Größe" readable in the log.
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static byte[] Write(Portfolio portfolio)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            Write(json, portfolio);
        }

        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>The length of <see cref="Write(Portfolio)"/>, without holding it all in memory.</summary>
    public static long CountBytes(Portfolio portfolio)
    {
        using var json = new Utf8JsonWriter(Stream.Null, Options);
        Write(json, portfolio);
        return json.BytesCommitted + json.BytesPending;
    }

    private static void Write(Utf8JsonWriter json, Portfolio portfolio)
    {
        json.WriteStartObject();
        json.WriteString("name", portfolio.Name);
        json.WriteString("tick", Durations.Format(portfolio.Tick));
        if (portfolio.Start is { } start)
        {
            json.WriteString("start", start.UtcDateTime);
        }

        WriteUnlessEmpty(json, "timeZone", portfolio.TimeZone ?? "");
        WriteUnlessEmpty(json, "currency", portfolio.Currency ?? "");
        if (portfolio.RequireApproval)
        {
            json.WriteBoolean("requireApproval", true);
        }

        if (portfolio.DiscountPerTick != 0)
        {
            json.WriteNumber("discountPerTick", portfolio.DiscountPerTick);
        }

        WriteObjects(json, "labs", portfolio.Labs, (lab, _) =>
        {
            json.WriteString("id", lab.Id.Value);
            WriteUnlessEmpty(json, "kind", lab.Kind);
            WriteUnlessEmpty(json, "confirmWithin", lab.ConfirmWithin is { } length ? Durations.Format(length) : "");
        });
        WriteAmounts(json, "resources", [.. portfolio.Resources.Select(resource => (resource.Id, resource.Capacity))]);
        WriteObjects(
            json, "projects", portfolio.Projects, (project, _) => WriteProject(json, portfolio.Resources, project));
        json.WriteEndObject();
    }

    private static void WriteProject(Utf8JsonWriter json, ImmutableArray<Resource> resources, Project project)
    {
        json.WriteString("id", project.Id.Value);
        if (project.Release != 0)
        {
            json.WriteNumber("release", project.Release);
        }

        WriteObjects(json, "revenue", project.Revenue, (point, _) =>
        {
            json.WriteNumber("time", point.Time);
            WriteMoney(json, "value", point.Value);
        });
        WriteObjects(json, "tasks", project.Tasks, (task, index) =>
        {
            json.WriteString("id", task.Id.Value);
            WriteUnlessEmpty(json, "labKind", task.LabKind);
            WriteAmounts(json, "uses", [.. task.Uses.Select(use => (resources[use.Resource].Id, use.Amount))]);
            WriteOutcomes(json, task, index == 0 ? [] : project.Tasks[index - 1].Outcomes);
            json.Flush();
        });
        WriteInitialProgress(json, project);
    }

    private static void WriteInitialProgress(Utf8JsonWriter json, Project project)
    {
        if (!project.Done.IsEmpty)
        {
            json.WriteStartObject("done");
            foreach ((ProjectTask task, int outcome) in project.Tasks.Zip(project.Done))
            {
                json.WriteString(task.Id.Value, task.Outcomes[outcome].Id);
            }

            json.WriteEndObject();
        }

        if (project.Running is { } running)
        {
            json.WriteStartObject("running");
            json.WriteString("task", project.Tasks[project.Done.Length].Id.Value);
            json.WriteString("lab", running.Lab.Value);
            json.WriteNumber("elapsed", running.Elapsed);
            json.WriteEndObject();
        }
    }

    private static void WriteOutcomes(Utf8JsonWriter json, ProjectTask task, ImmutableArray<Outcome> previous) =>
        WriteObjects(json, "outcomes", task.Outcomes, (outcome, index) =>
        {
            json.WriteString("id", outcome.Id);
            json.WriteNumber("duration", outcome.Duration);
            WriteMoney(json, "cost", outcome.Cost);
            json.WriteBoolean("success", outcome.Success);
            if (task.Odds.Length == 1)
            {
                json.WriteNumber("probability", task.Odds[0][index]);
                return;
            }

            json.WriteStartObject("probability");
            for (int row = 0; row < previous.Length; row++)
            {
                if (previous[row].Success && task.Odds[row][index] != 0)
                {
                    json.WriteNumber(previous[row].Id, task.Odds[row][index]);
                }
            }

            json.WriteEndObject();
        });

    private static void WriteObjects<T>(
        Utf8JsonWriter json, string name, ImmutableArray<T> items, Action<T, int> writeFields)
    {
        json.WriteStartArray(name);
        for (int index = 0; index < items.Length; index++)
        {
            json.WriteStartObject();
            writeFields(items[index], index);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteAmounts(Utf8JsonWriter json, string name, (string Resource, int Amount)[] amounts)
    {
        if (amounts.Length == 0)
        {
            return;
        }

        json.WriteStartObject(name);
        foreach ((string resource, int amount) in amounts.OrderBy(entry => entry.Resource, StringComparer.Ordinal))
        {
            json.WriteNumber(resource, amount);
        }

        json.WriteEndObject();
    }

    private static void WriteUnlessEmpty(Utf8JsonWriter json, string name, string text)
    {
        if (text.Length > 0)
        {
            json.WriteString(name, text);
        }
    }

    // A decimal remembers its trailing zeros, but 200.0 is the same content as 200.
    private static void WriteMoney(Utf8JsonWriter json, string name, decimal amount)
    {
        string digits = amount.ToString("0.############################", CultureInfo.InvariantCulture);
        json.WritePropertyName(name);
        json.WriteRawValue(digits, skipInputValidation: true);
    }
}
