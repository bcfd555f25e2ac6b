using System.Globalization;

namespace Amsaa.Import.Tests;

internal static class Cultures
{
    /// <summary>German swaps the point and the comma, and Turkish has its own I.</summary>
    public static void InEach(Action check) => Assert.All(["en-US", "de-DE", "tr-TR"], name =>
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(name);
        try
        {
            Assert.Equal(name == "en-US" ? "0.5" : "0,5", 0.5.ToString(CultureInfo.CurrentCulture));
            check();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    });
}
