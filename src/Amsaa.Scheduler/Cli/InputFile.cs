using System.Diagnostics.CodeAnalysis;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli;

/// <summary>A file that a command reads, where - means standard input.</summary>
internal static class InputFile
{
    public const string StandardInput = "-";

    public static string NameOf(string path) => path == StandardInput ? "Standard input" : path;

    public static Stream Open(string path) => path == StandardInput ? Console.OpenStandardInput() : File.OpenRead(path);

    public static bool TryRead(
        string path, out ReadOnlyMemory<byte> bytes, [NotNullWhen(false)] out InputProblem? problem)
    {
        try
        {
            using Stream stream = Open(path);

            // One byte over the limit is enough for a reader to refuse it. Memory that is never touched costs nothing.
            byte[] buffer = GC.AllocateUninitializedArray<byte>(Limits.FileBytes + 1);
            bytes = buffer.AsMemory(0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
            problem = null;
            return true;
        }
        catch (Exception error) when (error.IsFileError())
        {
            string cause = error switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "There is no such file.",
                _ when Directory.Exists(path) => "It is a folder, not a file.",
                _ => $"It cannot be read: {UserText.Printable(error.Message)}",
            };
            bytes = default;
            problem = new InputProblem("file", cause, "Give the path of a file that you may read.");
            return false;
        }
    }
}
