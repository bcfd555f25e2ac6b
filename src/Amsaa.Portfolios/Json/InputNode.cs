using System.Globalization;
using System.Text.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static System.FormattableString;

namespace Amsaa.Portfolios.Json;

/// <summary>A JSON value with its place. Each reader gives a valid value, or reports why not and gives null.</summary>
/// <param name="Field">Null for the item at <paramref name="Owner"/> itself.</param>
public readonly record struct InputNode(JsonElement Json, InputPlace Owner, string? Field, ProblemList Problems)
{
    public InputPlace Place => Field is null ? Owner : new InputPlace(Owner, Field);

    public void Refuse(string cause, string fix) => Problems.Add(Json, Place, cause, fix);

    public string? Text() => Is(JsonValueKind.String, "text", "Write it in double quotes.") ? TextOrRefuse() : null;

    public string? Name()
    {
        string? name = Text();
        if (name is not null && string.IsNullOrWhiteSpace(name))
        {
            Refuse("It is blank.", "Give it a name.");
            return null;
        }

        return name;
    }

    public bool? Flag()
    {
        if (Json.ValueKind == JsonValueKind.True)
        {
            return true;
        }

        return Is(JsonValueKind.False, "true or false", "Write true or false, without quotes.") ? false : null;
    }

    public int? Whole(int least, int most, string unit)
    {
        if (!IsNumber())
        {
            return null;
        }

        double number = Json.GetDouble();
        if (number >= least && number <= most && double.IsInteger(number))
        {
            return (int)number;
        }

        string fault = number switch
        {
            _ when number < least => Invariant($"is less than {least}"),
            _ when number > most => Invariant($"is over the limit of {most:N0}"),
            _ => "is not a whole number",
        };
        Refuse($"{Shown} {fault}.", Invariant($"Write a whole number of {unit} from {least} to {most:N0}."));
        return null;
    }

    public decimal? Money()
    {
        if (!IsNumber())
        {
            return null;
        }

        if (Json.TryGetDecimal(out decimal amount) && amount is >= 0 and <= Limits.Money)
        {
            return Math.Abs(amount);
        }

        if (Json.GetDouble() < 0)
        {
            Refuse($"{Shown} is negative.", "Write costs and revenues alike as amounts of 0 or more.");
        }
        else
        {
            Refuse(
                Invariant($"{Shown} is over the limit of {Limits.Money:N0}."),
                "Count money in a larger unit, such as millions.");
        }

        return null;
    }

    /// <summary>A number from 0 to 1, or to <paramref name="slack"/> above it.</summary>
    public double? Share(double slack = 0)
    {
        if (!IsNumber())
        {
            return null;
        }

        double share = Json.GetDouble();
        if (share >= 0 && share <= 1 + slack)
        {
            // Turns -0 into 0.
            return Math.Abs(share);
        }

        string fix = share is > 1 and <= 100
            ? Invariant($"For {Shown}%, write {share / 100:0.########}.")
            : "Write a number from 0 to 1.";
        Refuse($"{Shown} is not between 0 and 1.", fix);
        return null;
    }

    /// <summary>The items of a list that may not be empty. Null when it is not such a list.</summary>
    public InputNode[]? Items(string noun, int most)
    {
        if (!Is(JsonValueKind.Array, "a list", "Write its items between [ and ]."))
        {
            return null;
        }

        int count = Json.GetArrayLength();
        if (count == 0)
        {
            Refuse("The list is empty.", $"Add at least one {noun}.");
            return null;
        }

        if (count > most)
        {
            Refuse(
                Invariant($"{count:N0} {noun}s are over the limit of {most:N0}."),
                Invariant($"Remove or merge at least {count - most:N0}."));
            return null;
        }

        var items = new InputNode[count];
        int index = 0;
        foreach (JsonElement item in Json.EnumerateArray())
        {
            var place = new InputPlace(Owner, noun, InputObject.PeekId(item), number: index + 1);
            items[index++] = new InputNode(item, place, null, Problems);
        }

        return items;
    }

    /// <summary>The entries of an object whose keys the user chooses. Null when it is not such an object.</summary>
    public List<(string Key, InputNode Value)>? Entries(int most, string example)
    {
        if (!Is(JsonValueKind.Object, "an object", $"Write it like {example}."))
        {
            return null;
        }

        int count = Json.GetPropertyCount();
        if (count > most)
        {
            Refuse(Invariant($"{count:N0} entries are over the limit of {most:N0}."), "Remove or merge some.");
            return null;
        }

        var entries = new List<(string, InputNode)>();
        var keys = new HashSet<string>();
        foreach (JsonProperty entry in Json.EnumerateObject())
        {
            string? key = JsonText.NameOf(entry);
            var value = new InputNode(entry.Value, new InputPlace(Owner, Field ?? "key", key), null, Problems);
            if (string.IsNullOrWhiteSpace(key))
            {
                value.Refuse("The key is blank or is not valid Unicode.", "Give it a name.");
            }
            else if (keys.Add(key))
            {
                entries.Add((key, value));
            }
            else
            {
                value.Refuse("It is given twice.", "Remove one of them.");
            }
        }

        return entries;
    }

    public bool Is(JsonValueKind kind, string expected, string fix)
    {
        if (Json.ValueKind != kind)
        {
            Refuse($"It must be {expected}, but is {Shown}.", fix);
        }

        return Json.ValueKind == kind;
    }

    /// <summary>The value as a message shows it.</summary>
    public string Shown => Json.ValueKind switch
    {
        JsonValueKind.Object => "an object",
        JsonValueKind.Array => "a list",
        _ => UserText.Clip(Json.GetRawText()),
    };

    private bool IsNumber()
    {
        if (Json.ValueKind == JsonValueKind.Number)
        {
            return true;
        }

        string? text = JsonText.ValueOf(Json);
        bool isQuoted = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        string fix = isQuoted && double.IsFinite(number)
            ? "Remove the quotes."
            : "Write a plain number such as 3 or 0.5, with no quotes, unit or separators.";
        return Is(JsonValueKind.Number, "a number", fix);
    }

    private string? TextOrRefuse()
    {
        string? text = JsonText.ValueOf(Json);
        if (text is null)
        {
            Refuse(
                $"{Shown} holds half of a surrogate pair, which is not valid Unicode.",
                "Remove the \\u escape, or complete the pair.");
        }

        return text;
    }
}
