using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Web.Access.Keys;

/// <summary>The keys file's text. It is read strictly, because a misspelt limit that was ignored would widen a key.</summary>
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

    public static byte[] Write(IEnumerable<ApiKey> keys) => [.. JsonSerializer.SerializeToUtf8Bytes(new Document(Version, [.. keys]), Options), (byte)'\n'];

    /// <exception cref="InvalidDataException">The message never quotes a value, in case a key was pasted in.</exception>
    public static ApiKey[] Read(ReadOnlyMemory<byte> bytes)
    {
        if (!TextDecoder.TryDecode(bytes, out ReadOnlyMemory<byte> utf8, out InputProblem? problem))
        {
            throw new InvalidDataException($"{problem.Cause} {problem.Fix}");
        }

        try
        {
            if (JsonSerializer.Deserialize<VersionField>(utf8.Span, JsonSerializerOptions.Web)?.Version is not Version and var other)
            {
                throw new InvalidDataException(other is null ? "It has no version, so it is not a keys file." : $"It has version {other}, and this program reads only version {Version}.");
            }

            ApiKey[] keys = JsonSerializer.Deserialize<Document>(utf8.Span, Options)?.Keys ?? [];
            HashSet<string> names = new(StringComparer.OrdinalIgnoreCase), hashes = [];
            foreach ((int index, ApiKey key) in keys.Index())
            {
                if ((FaultIn(key) ?? (names.Add(key.Name) && hashes.Add(key.Sha256) ? null : "An earlier key has the same name or hash.")) is { } fault)
                {
                    throw new InvalidDataException($"Key {index + 1} is not valid. {fault}");
                }
            }

            return keys;
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(utf8.IsEmpty ? "It is empty." : $"At line {error.LineNumber + 1}, {CauseOf(error)}.");
        }
    }

    // The reader's own exception inside means bad syntax. An unknown field is named only if it is too short to be a key.
    private static string CauseOf(JsonException error) => error.InnerException is JsonException ? "it is not valid JSON"
        : $"{(error.Path is ['$', '.', .. { Length: < 40 } field] ? UserText.Quote(field) : "a field")} is unknown, repeated, incomplete or in the wrong form";

    private static string? FaultIn(ApiKey? key) => key is null ? "It is null."
        : Roles.Named(key.Role) is null ? $"Its role must be one of {string.Join(", ", Roles.Names)}."
        : key.Sha256.Length != 64 || !key.Sha256.All(char.IsAsciiHexDigitLower) ? "Its sha256 must be 64 lower-case hex digits."
        : (key.Portfolios ?? []).Concat(key.Labs ?? []).Any(string.IsNullOrEmpty) ? "One of its portfolios or labs has no id."
        : ApiKey.FaultInName(key.Name);

    private sealed record VersionField(int? Version);

    private sealed record Document(int Version, ApiKey[] Keys);
}
