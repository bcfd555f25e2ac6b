namespace Amsaa;

/// <summary>How often a test repeats itself. Only counts belong here: every check runs either way.</summary>
internal static class Repetition
{
    public static bool IsThorough { get; } = Environment.GetEnvironmentVariable("AMSAA_TEST_THOROUGH") == "1";

    public static int Of(int quick, int thorough) => IsThorough ? thorough : quick;
}
