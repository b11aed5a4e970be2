#nullable enable
using System;
using System.IO;
using System.Linq;
using System.Text;
using Microsoft.Build.Framework;

/// <summary>Copies a 64-bit little-endian ELF library, marking its need for one symbol version as weak.</summary>
public sealed class WeakenVersionNeed : Microsoft.Build.Utilities.Task
{
    private const uint VersionNeedsSection = 0x6ffffffe;
    private const byte WeakFlag = 2;

    [Required]
    public string Source { get; set; } = "";

    [Required]
    public string Destination { get; set; } = "";

    [Required]
    public string Version { get; set; } = "";

    public override bool Execute()
    {
        var elf = File.ReadAllBytes(Source);
        if (!elf.Take(6).SequenceEqual(new byte[] { 0x7f, (byte)'E', (byte)'L', (byte)'F', 2, 1 }))
        {
            Log.LogError("{0} is not a 64-bit little-endian ELF file.", Source);
            return false;
        }

        int sections = (int)BitConverter.ToInt64(elf, 0x28), sectionSize = BitConverter.ToUInt16(elf, 0x3a);
        for (var index = 0; index < BitConverter.ToUInt16(elf, 0x3c); index++)
        {
            var header = sections + index * sectionSize;
            if (BitConverter.ToUInt32(elf, header + 4) == VersionNeedsSection)
            {
                var namesHeader = sections + BitConverter.ToInt32(elf, header + 0x28) * sectionSize;
                Weaken(elf, Offset(elf, header), BitConverter.ToInt32(elf, header + 0x2c), Offset(elf, namesHeader));
            }
        }

        // An untouched file keeps incremental builds incremental.
        if (!File.Exists(Destination) || !File.ReadAllBytes(Destination).SequenceEqual(elf))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Destination)!);
            File.WriteAllBytes(Destination, elf);
        }

        return true;
    }

    private static int Offset(byte[] elf, int sectionHeader) => (int)BitConverter.ToInt64(elf, sectionHeader + 0x18);

    // The section is a chain of libraries (Elf64_Verneed), each with a chain of versions (Elf64_Vernaux).
    private void Weaken(byte[] elf, int library, int libraries, int names)
    {
        for (; libraries > 0; libraries--, library += BitConverter.ToInt32(elf, library + 12))
        {
            var need = library + BitConverter.ToInt32(elf, library + 8);
            for (int left = BitConverter.ToUInt16(elf, library + 2); left > 0; left--, need += BitConverter.ToInt32(elf, need + 12))
            {
                var name = names + BitConverter.ToInt32(elf, need + 8);
                if (Encoding.ASCII.GetString(elf, name, Array.IndexOf(elf, (byte)0, name) - name) == Version)
                {
                    elf[need + 4] |= WeakFlag;
                }
            }
        }
    }
}
