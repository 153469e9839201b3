namespace Aniso.Filters;

/// <summary>
/// Never runs. The ahead-of-time compiler does not see through the generic virtual call that starts a filter, so it is shown here which
/// schemes will be needed. That spares a short run some seventy compilations; the kernels are still compiled for the processor at hand.
/// </summary>
internal static class Precompiled
{
    public static object[] AtEveryWidth(Field u) => Lanes.Run<Schemes, object[]>(u.Job.VectorBits, new Schemes(u));

    private readonly struct Schemes(Field u) : ILanesTask<object[]>
    {
        public object[] Run<V>() where V : struct, ILanes<V>
        {
            u.Load<V>();
            return
            [
                new LbrScheme<V>(u.Job, u.Grid, new DiffusionTensorPass<V>(u.Job, u.Grid, null!), 0, 0, 0, 0),
                new LinearScheme<V>(u.Job, u.Grid, 0),
                new PeronaMalikScheme<V>(u.Job, u.Grid, default, null!, 0, 0),
            ];
        }
    }
}
