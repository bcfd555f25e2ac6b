using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Json;

/// <summary>An object with fixed fields, whose names may be in any style: labKind, LabKind or lab_kind.</summary>
public sealed class InputObject
{
    private readonly InputNode _node;
    private readonly string[] _names;
    private readonly JsonElement[] _values;

    // A misspelt field is one problem, so it is not also reported as missing.
    private readonly bool[] _misspelt;

    private InputObject(InputNode node, string[] names)
    {
        _node = node;
        _names = names;
        _values = new JsonElement[names.Length];
        _misspelt = new bool[names.Length];
    }

    /// <summary>Reports unknown and repeated fields. Null if it is no object, or the problem list is full.</summary>
    public static InputObject? Of(InputNode node, string[] names)
    {
        if (node.Problems.IsFull || !node.Is(JsonValueKind.Object, "an object", "Write its fields between { and }."))
        {
            return null;
        }

        var fields = new InputObject(node, names);
        foreach (JsonProperty property in node.Json.EnumerateObject())
        {
            if (node.Problems.IsFull)
            {
                return null;
            }

            fields.Add(property);
        }

        return fields;
    }

    /// <summary>The id that names an item in messages, if it has one.</summary>
    public static string? PeekId(JsonElement item)
    {
        if (item.ValueKind == JsonValueKind.Object)
        {
            foreach (JsonProperty property in item.EnumerateObject())
            {
                if (Ascii.EqualsIgnoreCase(JsonMarshal.GetRawUtf8PropertyName(property), "id"u8))
                {
                    return JsonText.ValueOf(property.Value) is { } id && !string.IsNullOrWhiteSpace(id) ? id : null;
                }
            }
        }

        return null;
    }

    /// <summary>Null when the field is absent or null.</summary>
    public InputNode? Optional(string name)
    {
        JsonElement value = _values[Array.IndexOf(_names, name)];
        bool isAbsent = value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;
        return isAbsent ? null : _node with { Json = value, Field = name };
    }

    public InputNode? Required(string name, string example)
    {
        InputNode? field = Optional(name);
        if (field is null && !IsMisspelt(name))
        {
            (_node with { Field = name }).Refuse("It is missing.", $"Add it, such as \"{name}\": {example}.");
        }

        return field;
    }

    public bool IsMisspelt(string name) => _misspelt[Array.IndexOf(_names, name)];

    /// <summary>The item's id, which must not be among <paramref name="taken"/> and is added to them.</summary>
    public string? UniqueId(HashSet<string> taken, string noun)
    {
        InputNode? field = Required("id", "\"a name\"");
        string? id = field?.Name();
        if (id is not null && !taken.Add(id))
        {
            field?.Refuse(
                $"Duplicate id: an earlier {noun} is also called {UserText.Quote(id)}.",
                $"Give each {noun} its own id.");
        }

        return id;
    }

    private void Add(JsonProperty property)
    {
        int index = IndexOf(property);
        if (index >= 0 && _values[index].ValueKind == JsonValueKind.Undefined)
        {
            _values[index] = property.Value;
            return;
        }

        string typed = JsonText.NameOf(property) ?? "?";
        InputNode field = _node with { Json = property.Value, Field = UserText.Clip(typed) };
        if (index >= 0)
        {
            field.Refuse("The field is given twice.", "Remove one of them.");
            return;
        }

        field.Refuse($"Unknown field {UserText.Quote(typed)}.", Suggestions.For(typed, _names));
        if (Suggestions.Nearest(typed, _names) is { } meant)
        {
            _misspelt[Array.IndexOf(_names, meant)] = true;
        }
    }

    private int IndexOf(JsonProperty property)
    {
        ReadOnlySpan<byte> raw = JsonMarshal.GetRawUtf8PropertyName(property);
        for (int index = 0; index < _names.Length; index++)
        {
            if (Ascii.EqualsIgnoreCase(raw, _names[index]))
            {
                return index;
            }
        }

        return IndexIgnoringSeparators(JsonText.NameOf(property) ?? "");
    }

    private int IndexIgnoringSeparators(string typed)
    {
        string joined = string.Concat(typed.Where(letter => letter is not ('_' or '-') && !char.IsWhiteSpace(letter)));
        return Array.FindIndex(_names, name => name.Equals(joined, StringComparison.OrdinalIgnoreCase));
    }
}
