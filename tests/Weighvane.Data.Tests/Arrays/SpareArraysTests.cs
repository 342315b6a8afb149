using Weighvane.Data.Arrays;

namespace Weighvane.Data.Tests.Arrays;

public class SpareArraysTests
{
    private const int Length = 200_000;

    [Fact]
    public void An_array_is_lent_again_only_once_its_step_has_ended()
    {
        var spare = new SpareArrays();
        using var second = spare.Open();
        double[] first;
        using (var loans = spare.Open())
        {
            first = loans.Borrow(Length);
            Assert.NotSame(first, second.Borrow(Length));
        }

        Assert.Same(first, second.Borrow(Length));
        Assert.NotSame(first, second.Borrow(Length));
    }

    [Fact]
    public void A_length_that_is_no_longer_wanted_makes_way()
    {
        var spare = new SpareArrays();
        double[] old;
        using (var loans = spare.Open())
        {
            old = loans.Borrow(Length);
        }

        using var later = spare.Open();

        Assert.Equal(Length + 1, later.Borrow(Length + 1).Length);
        Assert.NotSame(old, later.Borrow(Length));
    }
}
