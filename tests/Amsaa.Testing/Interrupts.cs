using System.Runtime.InteropServices;

namespace Amsaa.Testing;

/// <summary>
/// A shell starts a background job with Ctrl-C ignored, and every program that the tests start would inherit that.
/// </summary>
internal static class Interrupts
{
    private const int SigInt = 2;
    private const nint Default = 0;
    private const nint Ignored = 1;

    public static void StopIgnoring()
    {
        // More than any system's struct sigaction, which begins with the handler.
        nint[] present = new nint[64];
        if (!OperatingSystem.IsWindows() && GetAction(SigInt, 0, present) == 0 && present[0] == Ignored)
        {
            SetHandler(SigInt, Default);
        }
    }

    [DllImport("libc", EntryPoint = "sigaction")]
    private static extern int GetAction(int signal, nint change, [Out] nint[] present);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetHandler(int signal, nint handler);
}
