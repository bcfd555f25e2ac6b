using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;

namespace Amsaa.Scheduler.Audit.Verifying;

public sealed class EarlierReleaseException(string message) : Exception(message);

/// <summary>Another installation of this program, run to make again the decisions that it made.</summary>
public sealed class EarlierRelease
{
    private static readonly TimeSpan LongestStart = TimeSpan.FromMinutes(2);

    private readonly IReadOnlyList<string> _words;

    private EarlierRelease(IReadOnlyList<string> words, string release)
    {
        _words = words;
        Release = release;
    }

    /// <summary>As its <c>--version</c> gives it.</summary>
    public string Release { get; }

    public string Command => string.Join(' ', _words);

    /// <param name="words">The program and any first arguments. No shell reads them.</param>
    /// <exception cref="EarlierReleaseException">It does not run, or gives no version.</exception>
    public static async Task<EarlierRelease> OpenAsync(IReadOnlyList<string> words, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(LongestStart);
        try
        {
            (string output, string error) = await RunAsync([.. words, "--version"], Stream.Null, 0, patience.Token);
            string release = output.Trim().Split('+')[0];
            return Version.TryParse(release, out _)
                ? new EarlierRelease(words, release)
                : throw new EarlierReleaseException($"its --version printed {LastLine(error + output)}");
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new EarlierReleaseException("its --version did not end");
        }
    }

    /// <summary>Has it verify the first <paramref name="length"/> bytes of an export.</summary>
    /// <exception cref="EarlierReleaseException">It gave no verdict on the decisions.</exception>
    internal async Task<Verdict> VerifyAsync(Stream export, long length, CancellationToken cancellation)
    {
        export.Position = 0;
        string[] command = [.. _words, "verify", "-", "--redecide", "--json"];
        (string output, string error) = await RunAsync(command, export, length, cancellation);
        return VerdictIn(output) is { Failures: not null, Decisions.Skipped: not null } verdict
            ? verdict
            : throw new EarlierReleaseException($"it gave no verdict, and printed {LastLine(output + error)}");
    }

    private static Verdict? VerdictIn(string output)
    {
        try
        {
            return JsonSerializer.Deserialize<Verdict>(output, WireJson.Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string LastLine(string text) => text.Trim() is [_, ..] printed
        ? UserText.Quote(printed.Split('\n')[^1].Trim())
        : "nothing";

    private static async Task<(string Output, string Error)> RunAsync(
        string[] command, Stream input, long length, CancellationToken cancellation)
    {
        using Process process = Start(command);
        try
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(cancellation);
            Task<string> error = process.StandardError.ReadToEndAsync(cancellation);
            await FeedAsync(process.StandardInput.BaseStream, input, length, cancellation);
            await process.WaitForExitAsync(cancellation);
            return (await output, await error);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    private static Process Start(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            return Process.Start(start) ?? throw new UnreachableException();
        }
        catch (Win32Exception error)
        {
            throw new EarlierReleaseException(new Win32Exception(error.NativeErrorCode).Message.TrimEnd('.'));
        }
    }

    private static async Task FeedAsync(Stream pipe, Stream input, long length, CancellationToken cancellation)
    {
        byte[] buffer = new byte[1 << 16];
        for (long left = length; left > 0; left -= buffer.Length)
        {
            Memory<byte> part = buffer.AsMemory(0, (int)Math.Min(left, buffer.Length));
            await input.ReadExactlyAsync(part, cancellation);
            try
            {
                await pipe.WriteAsync(part, cancellation);
            }
            catch (IOException)
            {
                // It has stopped reading, and its output says why.
                break;
            }
        }

        await pipe.DisposeAsync();
    }
}
