namespace Aniso.Formats.Dicom;

/// <summary>The attributes that only writing touches. They are no members of <see cref="Tag"/>, so that reading skips them.</summary>
internal static class DerivedTag
{
    public const Tag MetaGroupLength = (Tag)0x0002_0000;
    public const Tag MetaVersion = (Tag)0x0002_0001;
    public const Tag MediaStorageSopInstanceUid = (Tag)0x0002_0003;
    public const Tag ImplementationVersionName = (Tag)0x0002_0013;
    public const Tag InstanceCreationDate = (Tag)0x0008_0012;
    public const Tag InstanceCreationTime = (Tag)0x0008_0013;
    public const Tag InstanceCreatorUid = (Tag)0x0008_0014;
    public const Tag SopClassUid = (Tag)0x0008_0016;
    public const Tag CodeValue = (Tag)0x0008_0100;
    public const Tag CodingSchemeDesignator = (Tag)0x0008_0102;
    public const Tag CodeMeaning = (Tag)0x0008_0104;
    public const Tag ReferencedSopClassUid = (Tag)0x0008_1150;
    public const Tag ReferencedSopInstanceUid = (Tag)0x0008_1155;
    public const Tag DerivationDescription = (Tag)0x0008_2111;
    public const Tag SourceImageSequence = (Tag)0x0008_2112;
    public const Tag PixelPresentation = (Tag)0x0008_9205;
    public const Tag CardiacSynchronizationTechnique = (Tag)0x0018_9037;
    public const Tag ConcatenationSourceUid = (Tag)0x0020_0242;
    public const Tag ConcatenationUid = (Tag)0x0020_9161;
    public const Tag RescaleType = (Tag)0x0028_1054;
    public const Tag LossyImageCompression = (Tag)0x0028_2110;
    public const Tag PurposeOfReferenceCodeSequence = (Tag)0x0040_A170;
    public const Tag IconImageSequence = (Tag)0x0088_0200;
    public const Tag MacParametersSequence = (Tag)0x4FFE_0001;
}
