namespace Aniso.Formats.Dicom;

/// <summary>
/// Fields that an enhanced image must have if it is original. Validators such as dciodvfy take each for an error in a derived one.
/// </summary>
internal static class AcquisitionFields
{
    private const string EnhancedMr = "1.2.840.10008.5.1.4.1.1.4.1", EnhancedMrColour = "1.2.840.10008.5.1.4.1.1.4.3";

    /// <summary>The MR Pulse Sequence module (part 3, C.8.13.4), but for the kind of spin labelling, which may stay.</summary>
    private static readonly uint[] PulseSequence =
    [
        0x0018_0023, 0x0018_9005, 0x0018_9008, 0x0018_9011, 0x0018_9012, 0x0018_9014, 0x0018_9015, 0x0018_9017, 0x0018_9018,
        0x0018_9024, 0x0018_9025, 0x0018_9029, 0x0018_9032, 0x0018_9033, 0x0018_9034, 0x0018_9092, 0x0018_9093, 0x0018_9094,
    ];

    /// <summary>The Bulk Motion Synchronization module (C.7.6.18.3).</summary>
    private static readonly uint[] BulkMotion = [0x0018_9172, 0x0018_9173];

    /// <summary>Of the Cardiac Synchronization module (C.7.6.18.1): the intervals acquired and rejected, and the one specified.</summary>
    private static readonly uint[] Heartbeats = [0x0018_1083, 0x0018_1084, 0x0018_9070];

    /// <summary>Older kinds of image have some of the same tags, and keep them.</summary>
    public static void RemoveFrom(ElementTree header)
    {
        bool isEnhancedMr = header.Text(DerivedTag.SopClassUid) is EnhancedMr or EnhancedMrColour;
        bool isSynchronised = header.Has(DerivedTag.CardiacSynchronizationTechnique);
        header.Remove(tag => BulkMotion.Contains((uint)tag)
            || (isEnhancedMr && PulseSequence.Contains((uint)tag)) || (isSynchronised && Heartbeats.Contains((uint)tag)));
    }
}
