using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Web.Access.Keys;

/// <summary>The keys file's text. It is read strictly, because ignoring a misspelt limit would widen a key.</summary>
internal static class KeyFormat
{
    private const int Version = 1;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerOptions.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new InstantConverter() },
    };

    public static byte[] Write(IEnumerable<ApiKey> keys) =>
        [.. JsonSerializer.SerializeToUtf8Bytes(new Document(Version, [.. keys]), Options), (byte)'\n'];

    /// <exception cref="InvalidDataException">Its message quotes no value, in case a key was pasted in.</exception>
    public static ApiKey[] Read(ReadOnlyMemory<byte> bytes)
    {
        if (!TextDecoder.TryDecode(bytes, out ReadOnlyMemory<byte> utf8, out InputProblem? problem))
        {
            throw new InvalidDataException($"{problem.Cause} {problem.Fix}");
        }

        try
        {
            RequireVersion(utf8.Span);
            ApiKey[] keys = JsonSerializer.Deserialize<Document>(utf8.Span, Options)?.Keys ?? [];
            RequireValid(keys);
            return keys;
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(
                utf8.IsEmpty ? "It is empty." : $"At line {error.LineNumber + 1}, {CauseOf(error)}.");
        }
    }

    private static void RequireVersion(ReadOnlySpan<byte> utf8)
    {
        int version = JsonSerializer.Deserialize<VersionField>(utf8, JsonSerializerOptions.Web)?.Version
            ?? throw new InvalidDataException("It has no version, so it is not a keys file.");
        if (version != Version)
        {
            throw new InvalidDataException(
                $"It has version {version}, and this program reads only version {Version}.");
        }
    }

    private static void RequireValid(ApiKey[] keys)
    {
        HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
        HashSet<string> hashes = [];
        foreach ((int index, ApiKey key) in keys.Index())
        {
            string? fault = FaultIn(key);
            if (fault is null && !(names.Add(key.Name) && hashes.Add(key.Sha256)))
            {
                fault = "An earlier key has the same name or hash.";
            }

            if (fault is not null)
            {
                throw new InvalidDataException($"Key {index + 1} is not valid. {fault}");
            }
        }
    }

    private static string CauseOf(JsonException error)
    {
        // The serializer wraps the JSON reader's exception, which means bad syntax.
        if (error.InnerException is JsonException)
        {
            return "it is not valid JSON";
        }

        // A field is named only if its name is too short to be a key.
        string field = error.Path is ['$', '.', .. { Length: < 40 } name] ? UserText.Quote(name) : "a field";
        return $"{field} is unknown, repeated, incomplete or in the wrong form";
    }

    private static string? FaultIn(ApiKey? key) => key switch
    {
        null => "It is null.",
        _ when Roles.Named(key.Role) is null => $"Its role must be one of {string.Join(", ", Roles.Names)}.",
        _ when !IsSha256(key.Sha256) => "Its sha256 must be 64 lower-case hex digits.",
        _ when HasEmptyId(key.Portfolios) || HasEmptyId(key.Labs) => "One of its portfolios or labs has no id.",
        _ => ApiKey.FaultInName(key.Name),
    };

    private static bool IsSha256(string text) => text.Length == 64 && text.All(char.IsAsciiHexDigitLower);

    private static bool HasEmptyId(string[]? ids) => ids is not null && ids.Any(string.IsNullOrEmpty);

    private sealed record VersionField(int? Version);

    private sealed record Document(int Version, ApiKey[] Keys);
}
