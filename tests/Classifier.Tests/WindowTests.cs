namespace Gaia.Xm.Classifier.Tests;

public class WindowTests
{
    [Theory]
    [InlineData(6, 0.8)]
    [InlineData(12, 0.6)]
    [InlineData(12, 1.0)]
    [InlineData(12, 1.8)]
    [InlineData(18, 1.2)]
    [InlineData(100, 1.2)]
    public void A_peak_near_the_centre_is_a_star_on_any_background(int length, double sigma)
    {
        foreach (var (shift, background) in new[] { (0, 0), (0.5, 1000), (-0.9, -5) })
        {
            Assert.False(IsOdd(Samples(length, x => background + Peak(x - shift, sigma))));
        }
    }

    [Theory]
    [InlineData(120)]
    [InlineData(200)]
    [InlineData(300)]
    [InlineData(395)]
    public void Two_peaks_under_400_mas_apart_are_spared_wherever_the_window_lies_between_them(double mas)
    {
        double apart = mas / 58.9;
        foreach (var (first, ratio, sigma) in new[] { (0, 0.5, 1), (-apart / 2, 1, 1), (-apart / 2, 0.9, 1.3),
            (-0.7 * apart, 0.4, 0.8) })
        {
            Assert.False(
                IsOdd(Samples(12, x => Peak(x - first, sigma) + ratio * Peak(x - first - apart, sigma))),
                $"{first} {ratio} {sigma}");
        }
    }

    [Fact]
    public void A_window_with_no_point_source_in_its_core_is_odd()
    {
        Assert.True(IsOdd(Samples(12, _ => 70)));
        Assert.True(IsOdd(Samples(12, x => 70 + 9 * x)));
        Assert.True(IsOdd(Samples(12, x => Peak(x, 5))));
        Assert.True(IsOdd(Samples(12, x => 200 - Peak(x, 1))));
        Assert.True(IsOdd(Samples(12, x => Peak(x - 5, 1))));
        Assert.True(IsOdd(Samples(12, x => Peak(x - 5, 1) + Peak(x + 5, 1))));
        Assert.True(IsOdd([10, 90, 10, 90, 10, 90, 10, 90, 10, 90, 10, 90]));
    }

    [Fact]
    public void Too_few_samples_or_one_that_is_no_number_reject_nothing()
    {
        foreach (float[] samples in new float[][] { [], [1, 1, 1], [1, 1, float.NaN, 1, 1, 1],
            [1, 1, float.PositiveInfinity, 1, 1, 1] })
        {
            Assert.False(WindowShape.Measure(samples).IsKnown);
        }
    }

    private static double Peak(double x, double sigma) => 100 * Math.Exp(-x * x / (2 * sigma * sigma));

    private static float[] Samples(int length, Func<double, double> fluxAt) =>
        [.. Enumerable.Range(0, length).Select(i => (float)fluxAt(i - (length - 1) / 2.0))];

    private static bool IsOdd(float[] samples) =>
        WindowRules.HasOddProfile(new(1, 0, 0, 0) { Window = WindowShape.Measure(samples) }, new());
}
