using System.Text.Json;

namespace Amsaa.Portfolios.Json;

/// <summary>Reads JSON text, giving null where the parser would throw: on a lone <c>\uD800</c>.</summary>
public static class JsonText
{
    public static string? ValueOf(JsonElement json) =>
        json.ValueKind == JsonValueKind.String ? OrNull(json, static text => text.GetString()) : null;

    public static string? NameOf(JsonProperty property) => OrNull(property, static named => named.Name);

    private static string? OrNull<T>(T source, Func<T, string?> read)
    {
        try
        {
            return read(source);
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }
}
