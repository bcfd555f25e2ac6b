namespace Amsaa.Portfolios.Files;

/// <summary>Looks up the ids that appear as keys, in <c>uses</c> and <c>probability</c>.</summary>
public static class IdLookup
{
    /// <summary>A key may be in another case, if only one name then matches. Gives -1 for no match.</summary>
    public static int IndexOf(string[] names, string key)
    {
        int exact = Array.IndexOf(names, key);
        if (exact >= 0)
        {
            return exact;
        }

        int first = Array.FindIndex(names, Matches);
        return first == Array.FindLastIndex(names, Matches) ? first : -1;

        bool Matches(string name) => name.Equals(key, StringComparison.OrdinalIgnoreCase);
    }
}
