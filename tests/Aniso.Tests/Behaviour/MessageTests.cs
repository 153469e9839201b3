namespace Aniso.Tests.Behaviour;

/// <summary>Messages carry the options that they mention, and each front end words them.</summary>
public sealed class MessageTests
{
    [Fact]
    public void AnErrorNamesPropertiesUntilAFrontEndWordsIt()
    {
        var options = new DiffusionOptions { Scheme = Scheme.Sobel };
        OptionException error = Assert.Throws<OptionException>(() => options.Apply(Phantom.Scene(9, 9).WithSpacing(1, 2)));
        Assert.Equal("Scheme needs square pixels. Use lbr, or set the spacing aside with Spacing = 1,1.", error.Message);
        Assert.Equal(["Scheme", "Spacing"], error.Detail.Options);
        Assert.Equal(
            "<Scheme> needs square pixels. Use lbr, or set the spacing aside with <Spacing1,1>.",
            error.Detail.ToString((option, value) => $"<{option}{value}>"));
    }

    [Theory]
    [InlineData("--axes {Axes} $Axes")]
    [InlineData("\uFDD2 stray marks \uFDD1\uFDD0")]
    [InlineData("")]
    public void AFilesNameStaysText(string name) => Assert.Equal(
        $"{name}: Give AXES.",
        new AnisoException($"{name}: Give {UserMessage.Mention("Axes")}.").Detail.ToString((option, _) => option.ToUpperInvariant()));
}
