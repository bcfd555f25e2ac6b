using System.Text.Json;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Checking;

internal static class JsonFields
{
    /// <summary>Empty for a field that is left out.</summary>
    public static string Text(this JsonElement json, string field) =>
        json.TryGetProperty(field, out JsonElement value) ? value.ToString() : "";

    public static DateTimeOffset Time(this JsonElement json, string field) =>
        json.GetProperty(field).GetDateTimeOffset();

    public static JsonElement.ArrayEnumerator Items(this JsonElement json, string field) =>
        json.GetProperty(field).EnumerateArray();

    public static JsonElement Named(this JsonElement json, string list, string id) =>
        json.Items(list).Single(item => item.Text("id") == id);
}
