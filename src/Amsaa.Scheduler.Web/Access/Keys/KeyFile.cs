using System.Buffers;
using System.Diagnostics;

namespace Amsaa.Scheduler.Web.Access.Keys;

public sealed class KeyFileException(string path, string reason) : Exception($"The keys file {path} cannot be used. {reason}");

/// <summary>The keys on disk. A change is written beside the file and renamed over it, so a reader never sees half of one.</summary>
public sealed class KeyFile(string path)
{
    private const int MostBytes = 16 << 20;
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(15), LockPause = TimeSpan.FromMilliseconds(20);

    private volatile Parsed? _last;

    /// <summary>
    /// Reads the file every time, and parses it only if it differs. So a revocation holds from the next request, on any file
    /// system and however the file was swapped, which neither watching it nor its dates can promise.
    /// </summary>
    /// <returns>The keys by their hashes, oldest first.</returns>
    /// <exception cref="KeyFileException">It is missing, unreadable or damaged.</exception>
    public OrderedDictionary<string, ApiKey> Read() => Explaining(() =>
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        int length = file.CanSeek && file.Length <= MostBytes ? (int)file.Length : throw new InvalidDataException($"It is not a plain file of up to {MostBytes >> 20} MB.");
        using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(length);
        Memory<byte> bytes = buffer.Memory[..length];
        file.ReadExactly(bytes.Span);
        return (_last is { } last && bytes.Span.SequenceEqual(last.Bytes)
            ? last
            : _last = new Parsed(bytes.ToArray(), new(KeyFormat.Read(bytes).Select(key => KeyValuePair.Create(key.Sha256, key))))).Keys;
    });

    /// <summary>Makes the file if there is none. The draft is also the lock, as in Git, so changes at the same time take turns.</summary>
    /// <exception cref="KeyFileException">The file is as it was.</exception>
    public void Change(Func<IReadOnlyList<ApiKey>, IEnumerable<ApiKey>> change) => Explaining(() =>
    {
        var named = new FileInfo(path);
        string target = (named.LinkTarget is null ? null : named.ResolveLinkTarget(returnFinalTarget: true)?.FullName) ?? named.FullName, draftPath = target + ".lock";
        FileStream draft = Lock(draftPath);
        try
        {
            using (draft)
            {
                byte[] text = KeyFormat.Write(change(new FileInfo(target) is { Exists: true, Length: > 0 } || Directory.Exists(target) ? Read().Values : []));
                KeepOwner(target, draftPath);
                draft.SetLength(0);
                draft.Write(text);
                draft.Flush(flushToDisk: true);
            }

            File.Move(draftPath, target, overwrite: true);
            return true;
        }
        catch
        {
            File.Delete(draftPath);
            throw;
        }
    });

    /// <summary>Whoever can write to it can let themselves in.</summary>
    public bool OthersCanWrite() => !OperatingSystem.IsWindows() && (File.GetUnixFileMode(path) & (UnixFileMode.GroupWrite | UnixFileMode.OtherWrite)) != 0;

    private static FileStream Lock(string draftPath)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = Private;
        }

        for (long began = Stopwatch.GetTimestamp(); ; Thread.Sleep(LockPause))
        {
            try
            {
                return new FileStream(draftPath, options);
            }
            catch (IOException error) when (IsTaken(error))
            {
                if (Stopwatch.GetElapsedTime(began) > LockPatience)
                {
                    throw new IOException($"Another change has it locked. If no amsaa keys command is running, delete {draftPath}.");
                }
            }
        }
    }

    // EEXIST, and its twin on Windows. Looking for the file instead would race with its holder.
    private static bool IsTaken(IOException error) => error.HResult is 17 or unchecked((int)0x80070050);

    /// <summary>A change made with sudo must not take the file from the daemon's user. .NET cannot set an owner, but cp -p can.</summary>
    private static void KeepOwner(string target, string draftPath)
    {
        if (OperatingSystem.IsWindows() || !Environment.IsPrivilegedProcess || !File.Exists(target) || !File.Exists("/bin/cp"))
        {
            return;
        }

        using Process copy = Process.Start("/bin/cp", ["-p", target, draftPath]);
        copy.WaitForExit();
        File.SetUnixFileMode(draftPath, copy.ExitCode == 0 ? Private : throw new IOException("Its owner could not be kept."));
    }

    private T Explaining<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new KeyFileException(path, error switch
            {
                FileNotFoundException => "There is no such file. amsaa keys add makes it.",
                DirectoryNotFoundException => "There is no such folder.",
                _ => Directory.Exists(path) ? "It is a folder." : error.Message,
            });
        }
    }

    private sealed record Parsed(byte[] Bytes, OrderedDictionary<string, ApiKey> Keys);
}
