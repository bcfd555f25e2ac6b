using Amsaa.Portfolios.Text;

namespace Amsaa.Import.Cells;

/// <summary>What the words beside a number or in a heading say that it counts.</summary>
/// <param name="Scale">1,000 for "k", and so on.</param>
/// <param name="Currency">A sign or an ISO code.</param>
internal readonly record struct Unit(
    TimeSpan? Time = null, decimal? Scale = null, string? Currency = null, bool IsPercent = false)
{
    private static readonly Dictionary<string, Unit> Known = new (Unit Unit, string Words)[]
    {
        (Lasting("1ms"), "ms millisecond milliseconds"),
        (Lasting("1s"), "s sec secs second seconds"),
        (Lasting("1min"), "min mins minute minutes"),
        (Lasting("1h"), "h hr hrs hour hours stunde stunden saat"),
        (Lasting("1d"), "d day days tag tage tagen jour jours gun"),
        (Lasting("1w"), "w wk wks week weeks woche wochen semaine semaines hafta"),
        (Lasting("1mo"), "mo mos mth mths month months monat monate monaten mois ay"),
        (Lasting("3mo"), "qtr qtrs quarter quarters quartal quartale"),
        (Lasting("1y"), "y yr yrs year years jahr jahre jahren ans yil"),
        (new(Scale: 1e3m), "k 000 000s thousand thousands tsd"),
        (new(Scale: 1e6m), "m mm mn mio mln million millions millionen"),
        (new(Scale: 1e9m), "b bn mrd billion billions"),
        (new(IsPercent: true), "% percent pct prozent"),
        (new(Currency: "EUR"), "euro euros"),
        (new(Currency: "USD"), "us"),
        (new(Currency: "$"), "dollar dollars"),
        (new(Currency: "CHF"), "fr sfr"),
        (new(Currency: "TRY"), "tl"),
        (new(Currency: "kr"), "kr"),
        (new(Scale: 1e3m, Currency: "EUR"), "teur"),
    }.SelectMany(entry => entry.Words.Split(' ').Select(word => (word, entry.Unit))).ToDictionary();

    private static readonly Dictionary<string, string> SignOfCode = new (string Sign, string Codes)[]
    {
        ("$", "USD CAD AUD NZD SGD HKD"), ("€", "EUR"), ("£", "GBP"), ("¥", "JPY CNY"), ("₺", "TRY"), ("₹", "INR"),
        ("₩", "KRW"), ("kr", "SEK DKK NOK"), ("CHF", "CHF"), ("PLN", "PLN"),
    }.SelectMany(entry => entry.Codes.Split(' ').Select(code => (code, entry.Sign))).ToDictionary();

    /// <param name="rest">The words that are no unit, or that contradict an earlier one.</param>
    public static Unit Of(IEnumerable<string> words, out List<string> rest)
    {
        Unit unit = default;
        rest = [];
        foreach (string word in words)
        {
            if (OfWord(word) is { } next && unit.CanCombine(next))
            {
                unit = unit.Combine(next);
            }
            else
            {
                rest.Add(word);
            }
        }

        return unit;
    }

    /// <summary>"$" may be USD or CAD, but those two differ.</summary>
    public static bool MayBeSame(string? currency, string? other)
    {
        if (currency is null || other is null || currency == other)
        {
            return true;
        }

        return SignOfCode.GetValueOrDefault(currency) == other || SignOfCode.GetValueOrDefault(other) == currency;
    }

    private static Unit? OfWord(string word)
    {
        if (Known.TryGetValue(word, out Unit known))
        {
            return known;
        }

        string? currency = word is [var sign] && WordMatching.IsCurrencySign(sign) ? word : CodeOf(word);
        if (currency is not null)
        {
            return new Unit(Currency: currency);
        }

        // As in kEUR and USDm.
        return word.Length == 4 ? Scaled(word[..1], word[1..]) ?? Scaled(word[3..], word[..3]) : null;
    }

    private static Unit? Scaled(string scale, string currency) =>
        Known.GetValueOrDefault(scale).Scale is { } factor && CodeOf(currency) is { } code
            ? new Unit(Scale: factor, Currency: code)
            : null;

    private static string? CodeOf(string word)
    {
        string code = word.ToUpperInvariant();
        return SignOfCode.ContainsKey(code) ? code : null;
    }

    private static Unit Lasting(string length) => Durations.TryParse(length, out TimeSpan time)
        ? new Unit(time)
        : throw new ArgumentException(Durations.Advice, nameof(length));

    private bool CanCombine(Unit other) =>
        (Time is null || other.Time is null)
        && (Scale is null || other.Scale is null)
        && MayBeSame(Currency, other.Currency);

    private Unit Combine(Unit other) =>
        new(Time ?? other.Time, Scale ?? other.Scale, Currency ?? other.Currency, IsPercent || other.IsPercent);
}
