using System.Buffers.Binary;
using System.Text.Json;
using Almanac.Grains.Trials;
using Almanac.Series;

namespace Almanac.Silo.Trainer;

/// <summary>
/// What a slot and its trainer process say to each other; one property is set. On the pipe it is two lengths, the
/// message as JSON, and a payload.
/// </summary>
internal sealed record TrainerMessage
{
    private const int HeaderBytes = 2 * sizeof(int);

    /// <summary>To the trainer: the hash of the table in the payload, which the next jobs use.</summary>
    public string? Snapshot { get; init; }

    /// <summary>To the trainer. The payload is the model file of the next job's next input.</summary>
    public bool IsInput { get; init; }

    /// <summary>To the trainer. The payload is the checkpoint to start from, if any.</summary>
    public TrainerJob? Job { get; init; }

    /// <summary>To the trainer, about the job under way.</summary>
    public Directive? Directive { get; init; }

    /// <summary>From the trainer.</summary>
    public EpochScore? Epoch { get; init; }

    /// <summary>From the trainer. The payload is a checkpoint.</summary>
    public bool IsCheckpoint { get; init; }

    /// <summary>From the trainer, last for each job. The payload is the model file, if it may be needed.</summary>
    public TrainerOutcome? Outcome { get; init; }

    /// <summary>The next message and the length of the payload that follows it, or null when the pipe has closed.</summary>
    public static (TrainerMessage Message, int PayloadLength)? Read(Stream pipe)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        if (pipe.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false) < HeaderBytes)
        {
            return null;
        }

        var json = ReadBytes(pipe, BinaryPrimitives.ReadInt32LittleEndian(header));
        var message = JsonSerializer.Deserialize<TrainerMessage>(json, AlmanacJson.Options)!;
        return (message, BinaryPrimitives.ReadInt32LittleEndian(header[sizeof(int)..]));
    }

    public static byte[] ReadBytes(Stream pipe, int length)
    {
        var bytes = new byte[length];
        pipe.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>All but the payload itself.</summary>
    public byte[] Frame(int payloadLength)
    {
        byte[] frame = [.. new byte[HeaderBytes], .. JsonSerializer.SerializeToUtf8Bytes(this, AlmanacJson.Options)];
        BinaryPrimitives.WriteInt32LittleEndian(frame, frame.Length - HeaderBytes);
        BinaryPrimitives.WriteInt32LittleEndian(frame.AsSpan(sizeof(int)), payloadLength);
        return frame;
    }
}

internal sealed record TrainerJob(Lease Lease, string Device, double CheckpointSeconds);

internal sealed record TrainerOutcome(Ending Ending, TrialScores? Scores = null, string? Reason = null, string? Method = null);
