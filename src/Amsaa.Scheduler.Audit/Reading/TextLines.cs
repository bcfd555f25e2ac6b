using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Audit.Reading;

/// <summary>Streams the lines of a file as UTF-8, however an editor or a shell has saved it. Blank lines are passed over.</summary>
internal static class TextLines
{
    private const int FirstRoom = 1 << 16, LongestLine = 2 * Limits.StoredBytes, MarkBytes = 4;

    /// <returns>Each line's bytes last only until the next is asked for.</returns>
    /// <exception cref="InvalidDataException">A line is longer than any event.</exception>
    public static IEnumerable<(long Number, ReadOnlyMemory<byte> Text)> Of(Stream file)
    {
        using Stream utf8 = AsUtf8(file);
        byte[] buffer = new byte[FirstRoom];
        (int start, int searched, int end, long number) = (0, 0, 0, 1);
        for (bool atEnd = false, afterReturn = false; !atEnd || start < end;)
        {
            int found = buffer.AsSpan(searched, end - searched).IndexOfAny((byte)'\r', (byte)'\n');
            if (found < 0 && !atEnd)
            {
                byte[] room = end - start < buffer.Length ? buffer
                    : buffer.Length < LongestLine ? new byte[2 * buffer.Length]
                    : throw new InvalidDataException($"line {number} is too long");
                buffer.AsSpan(start, end - start).CopyTo(room);
                (buffer, start, searched) = (room, 0, end - start);
                end = searched + utf8.Read(buffer, searched, buffer.Length - searched);
                atEnd = end == searched;
                continue;
            }

            int stop = found < 0 ? end : searched + found;
            bool endsCrLf = afterReturn && stop == start && buffer[stop] == '\n';
            if (Trim(buffer.AsMemory(start, stop - start)) is { IsEmpty: false } text)
            {
                yield return (number, text);
            }

            (afterReturn, number) = (stop < end && buffer[stop] == '\r', number + (endsCrLf ? 0 : 1));
            start = searched = Math.Min(stop + 1, end);
        }
    }

    private static Stream AsUtf8(Stream file)
    {
        PipeReader pipe = PipeReader.Create(file, new StreamPipeReaderOptions(bufferSize: FirstRoom, leaveOpen: true));
        ReadOnlySequence<byte> first = pipe.ReadAtLeastAsync(MarkBytes).AsTask().GetAwaiter().GetResult().Buffer;
        Encoding? wide = TextDecoder.WideEncodingOf(first.Slice(0, Math.Min(MarkBytes, first.Length)).ToArray());
        pipe.AdvanceTo(first.Start);

        // A damaged character becomes U+FFFD, so its line fails its hash or its signature, and is named.
        return wide is null ? pipe.AsStream() : Encoding.CreateTranscodingStream(pipe.AsStream(), Encoding.GetEncoding(wide.CodePage), Encoding.UTF8);
    }

    /// <summary>Files that were joined may have a byte-order mark on any line.</summary>
    private static ReadOnlyMemory<byte> Trim(ReadOnlyMemory<byte> line)
    {
        while (line.Span.StartsWith(Encoding.UTF8.Preamble))
        {
            line = line[Encoding.UTF8.Preamble.Length..];
        }

        return line.Trim(" \t"u8);
    }
}
