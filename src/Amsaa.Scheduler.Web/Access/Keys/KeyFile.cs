using System.Buffers;
using System.Diagnostics;

namespace Amsaa.Scheduler.Web.Access.Keys;

public sealed class KeyFileException(string path, string reason)
    : Exception($"The keys file {path} cannot be used. {reason}");

/// <summary>The keys on disk. A change is written beside the file and renamed over it, so it is atomic.</summary>
public sealed class KeyFile(string path)
{
    private const int MostBytes = 16 << 20;
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private static readonly TimeSpan LockTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LockRetryDelay = TimeSpan.FromMilliseconds(20);

    private volatile ParsedKeys? _last;

    /// <summary>
    /// Reads the file every time, and parses it only if it differs. So a revocation holds from the next request,
    /// however the file was replaced. Neither a file watcher nor the file's dates can promise that.
    /// </summary>
    /// <returns>The keys by their hashes, oldest first.</returns>
    /// <exception cref="KeyFileException">It is missing, unreadable or damaged.</exception>
    public OrderedDictionary<string, ApiKey> Read()
    {
        try
        {
            return ReadKeys();
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Explain(error);
        }
    }

    /// <summary>Makes the file if there is none. Changes at the same time take turns.</summary>
    /// <exception cref="KeyFileException">The file is as it was.</exception>
    public void Change(Func<IReadOnlyList<ApiKey>, IEnumerable<ApiKey>> change)
    {
        try
        {
            Replace(change);
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Explain(error);
        }
    }

    /// <summary>Whoever can write to it can let themselves in.</summary>
    public bool OthersCanWrite() =>
        !OperatingSystem.IsWindows()
        && (File.GetUnixFileMode(path) & (UnixFileMode.GroupWrite | UnixFileMode.OtherWrite)) != 0;

    private OrderedDictionary<string, ApiKey> ReadKeys()
    {
        const FileShare WithWriters = FileShare.ReadWrite | FileShare.Delete;
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, WithWriters, bufferSize: 0);
        if (!file.CanSeek || file.Length > MostBytes)
        {
            throw new InvalidDataException($"It is not a plain file of up to {MostBytes >> 20} MB.");
        }

        int length = (int)file.Length;
        using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(length);
        Memory<byte> bytes = buffer.Memory[..length];
        file.ReadExactly(bytes.Span);
        if (_last is { } last && bytes.Span.SequenceEqual(last.Bytes))
        {
            return last.Keys;
        }

        var keys = new OrderedDictionary<string, ApiKey>(
            KeyFormat.Read(bytes).Select(key => KeyValuePair.Create(key.Sha256, key)));
        _last = new ParsedKeys(bytes.ToArray(), keys);
        return keys;
    }

    /// <summary>As in Git, the draft of the new file is also the lock.</summary>
    private void Replace(Func<IReadOnlyList<ApiKey>, IEnumerable<ApiKey>> change)
    {
        string target = FollowLinks(new FileInfo(path));
        string draftPath = target + ".lock";
        FileStream draft = Lock(draftPath);
        try
        {
            using (draft)
            {
                // A folder is read too, so that reading can say what is wrong.
                bool hasContent = new FileInfo(target) is { Exists: true, Length: > 0 } || Directory.Exists(target);
                byte[] text = KeyFormat.Write(change(hasContent ? Read().Values : []));
                KeepOwner(target, draftPath);
                draft.SetLength(0);
                draft.Write(text);
                draft.Flush(flushToDisk: true);
            }

            File.Move(draftPath, target, overwrite: true);
        }
        catch
        {
            File.Delete(draftPath);
            throw;
        }
    }

    private static string FollowLinks(FileInfo file)
    {
        FileSystemInfo? target = file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: true);
        return (target ?? file).FullName;
    }

    private static FileStream Lock(string draftPath)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        long began = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return new FileStream(draftPath, options);
            }
            catch (IOException error) when (IsAlreadyExists(error))
            {
                if (Stopwatch.GetElapsedTime(began) > LockTimeout)
                {
                    throw new IOException(
                        $"Another change has it locked. If no amsaa keys command is running, delete {draftPath}.");
                }

                Thread.Sleep(LockRetryDelay);
            }
        }
    }

    // EEXIST, or ERROR_FILE_EXISTS on Windows. Looking for the file instead would race with its holder.
    private static bool IsAlreadyExists(IOException error) => error.HResult is 17 or unchecked((int)0x80070050);

    /// <summary>
    /// A change made with sudo must not take the file from the daemon's user. .NET cannot set an owner, but cp -p can.
    /// </summary>
    private static void KeepOwner(string target, string draftPath)
    {
        if (OperatingSystem.IsWindows()
            || !Environment.IsPrivilegedProcess
            || !File.Exists(target)
            || !File.Exists("/bin/cp"))
        {
            return;
        }

        using Process copy = Process.Start("/bin/cp", ["-p", target, draftPath]);
        copy.WaitForExit();
        if (copy.ExitCode != 0)
        {
            throw new IOException("Its owner could not be kept.");
        }

        File.SetUnixFileMode(draftPath, OwnerOnly);
    }

    private static bool IsFileError(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidDataException;

    private KeyFileException Explain(Exception error) => new(path, error switch
    {
        FileNotFoundException => "There is no such file. amsaa keys add makes it.",
        DirectoryNotFoundException => "There is no such folder.",
        _ => Directory.Exists(path) ? "It is a folder." : error.Message,
    });

    private sealed record ParsedKeys(byte[] Bytes, OrderedDictionary<string, ApiKey> Keys);
}
