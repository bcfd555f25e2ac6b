using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Amsaa.Testing;

/// <summary>A running program whose output is kept. Disposing it kills it, with its children.</summary>
public sealed class ChildProcess : IAsyncDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();

    /// <param name="environment">Changes to the variables that it inherits. A null value removes one.</param>
    public ChildProcess(
        string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string?>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach ((string name, string? value) in environment ?? new Dictionary<string, string?>())
        {
            start.Environment[name] = value;
        }

        Interrupts.StopIgnoring();
        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public StreamWriter Input => _process.StandardInput;

    /// <summary>Standard output so far.</summary>
    public string Output => Read(_output);

    /// <summary>Standard error so far.</summary>
    public string Error => Read(_error);

    /// <summary>Waits for the text on either stream, and fails at once if the program exits without it.</summary>
    public Task WaitForTextAsync(string text) =>
        WaitUntilAsync($"the text \"{text}\"", () => (Output + Error).Contains(text, StringComparison.Ordinal));

    public async Task WaitUntilAsync(string what, Func<bool> condition)
    {
        await PollAsync(what, () => HasExited || condition());
        if (!condition())
        {
            // The last of its output may still be on the way.
            int exitCode = (await WaitForExitAsync()).ExitCode;
            Xunit.Assert.True(condition(), $"The program exited with {exitCode} before {what}:\n{Output}{Error}");
        }
    }

    public async Task<Finished> WaitForExitAsync()
    {
        await PollAsync("the program to exit", () => HasExited);
        await _process.WaitForExitAsync();
        return new Finished(_process.ExitCode, Output, Error);
    }

    /// <summary>Ctrl-C.</summary>
    public Task<Finished> InterruptAsync() => EndAsync("INT");

    public Task<Finished> TerminateAsync() => EndAsync("TERM");

    /// <summary>Freezes it, as a paused virtual machine would.</summary>
    public Task SuspendAsync() => SignalAsync("STOP");

    public Task ResumeAsync() => SignalAsync("CONT");

    /// <summary>SIGKILL.</summary>
    public Task<Finished> KillAsync()
    {
        _process.Kill(entireProcessTree: true);
        return WaitForExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        _process.Dispose();
    }

    private Task PollAsync(string what, Func<bool> condition) =>
        Eventually.HoldsAsync(() => Task.FromResult(condition()), () => $"{what}, after:\n{Output}{Error}");

    private async Task<Finished> EndAsync(string signal)
    {
        await SignalAsync(signal);
        return await WaitForExitAsync();
    }

    private async Task SignalAsync(string signal)
    {
        Xunit.Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        string id = Id.ToString(CultureInfo.InvariantCulture);
        using Process kill = Process.Start("/bin/sh", ["-c", "kill -s \"$0\" \"$1\"", signal, id]);
        await kill.WaitForExitAsync();
    }

    private static void Append(StringBuilder text, string? line)
    {
        if (line is null)
        {
            return;
        }

        lock (text)
        {
            text.Append(line).Append('\n');
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}

public sealed record Finished(int ExitCode, string Output, string Error);
