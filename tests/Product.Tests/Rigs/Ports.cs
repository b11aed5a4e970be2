using System.Net;
using System.Net.Sockets;

namespace Almanac.Product.Tests.Rigs;

internal static class Ports
{
    // Below the range that the system hands to outgoing connections, so a port stays free until its server starts.
    private static int last = 20_000 + Environment.ProcessId % 100 * 100;

    public static int Next()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref last);
            try
            {
                using var probe = new TcpListener(IPAddress.Loopback, port);
                probe.Start();
                return port;
            }
            catch (SocketException)
            {
                // Taken by another program.
            }
        }
    }
}
