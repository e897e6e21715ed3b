namespace Msmfe.Elasticity.Mixed.Elimination;

internal static unsafe class StackRoom
{
    /// <summary>
    /// Moves to the first aligned vector of room on the stack, which must have one to spare. The stack is aligned to
    /// only 16 bytes, and a vector that straddles two cache lines is slow to store and to read back.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Align<TLanes>(ref TLanes* room)
        where TLanes : unmanaged => room = (TLanes*)(((nint)room + sizeof(TLanes) - 1) & -sizeof(TLanes));
}
