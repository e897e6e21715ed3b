namespace Msmfe.Core.Multigrid;

/// <summary>What an equation keeps for a node. An aggregate gets the sum over its members.</summary>
internal interface INodeData<TSelf>
    where TSelf : unmanaged, INodeData<TSelf>
{
    void Add(in TSelf other, double times);
}
