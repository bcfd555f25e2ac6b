using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Amsaa.Scheduler.Audit.Heads;

/// <summary>
/// Adds whole lines to a file. On Unix, .NET appends by seeking, so two daemons could write over each other and a file
/// marked with <c>chattr +a</c> would refuse it. The C library's append mode has neither fault.
/// </summary>
internal static class AppendOnlyFile
{
    public static void Add(string path, string lines)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path) ?? path);
        byte[] bytes = Encoding.UTF8.GetBytes(EndsMidLine(path) ? "\n" + lines : lines);
        if (OperatingSystem.IsWindows())
        {
            File.AppendAllBytes(path, bytes);
            return;
        }

        nint file = Open(Encoding.UTF8.GetBytes(path + '\0'), "a\0"u8.ToArray());
        if (file == 0)
        {
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        }

        try
        {
            using var handle = new SafeFileHandle(DescriptorOf(file), ownsHandle: false);
            using var stream = new FileStream(handle, FileAccess.Write, bufferSize: 0);
            stream.Write(bytes);
            stream.Flush(flushToDisk: true);
        }
        finally
        {
            _ = Close(file);
        }
    }

    /// <summary>A full disk can leave half a line, which must not spoil the next one.</summary>
    private static bool EndsMidLine(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        file.Position = Math.Max(0, file.Length - 1);
        return file.ReadByte() is not ('\n' or -1);
    }

    [DllImport("libc", EntryPoint = "fopen", SetLastError = true)]
    private static extern nint Open(byte[] path, byte[] mode);

    [DllImport("libc", EntryPoint = "fileno")]
    private static extern int DescriptorOf(nint file);

    [DllImport("libc", EntryPoint = "fclose")]
    private static extern int Close(nint file);
}
