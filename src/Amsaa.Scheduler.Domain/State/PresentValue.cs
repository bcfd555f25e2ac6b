namespace Amsaa.Scheduler.Domain.State;

/// <summary>Money discounted to the portfolio's start. Money as it was paid is a plain decimal.</summary>
public readonly record struct PresentValue(decimal Amount)
{
    public static PresentValue operator +(PresentValue left, PresentValue right) => new(left.Amount + right.Amount);

    public static PresentValue operator -(PresentValue left, PresentValue right) => new(left.Amount - right.Amount);

    /// <summary>As the planners count it.</summary>
    public double ToDouble() => (double)Amount;
}
