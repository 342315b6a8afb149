using System.Security.Cryptography;
using System.Text;

namespace Weighvane.Server.Webhooks;

/// <summary>The symmetric signatures of the Standard Webhooks specification, version 1.0.0.</summary>
internal static class Signing
{
    private const int SecretBytes = 32;

    public static byte[] NewSecret() => RandomNumberGenerator.GetBytes(SecretBytes);

    public static string Show(byte[] secret) => $"whsec_{Convert.ToBase64String(secret)}";

    public static string MessageId(Guid delivery) => $"msg_{delivery:N}";

    /// <param name="timestamp">Of the attempt, in seconds since 1970.</param>
    public static string Sign(byte[] secret, string id, long timestamp, string payload)
    {
        byte[] signed = Encoding.UTF8.GetBytes($"{id}.{timestamp}.{payload}");
        return $"v1,{Convert.ToBase64String(HMACSHA256.HashData(secret, signed))}";
    }
}
