namespace DcCone.Numerics;

/// <summary>The graph of a partly eliminated matrix, in which each pivot has become an element: a clique kept as a list of members.</summary>
/// <remarks>
/// A variable is adjacent to elements and to other variables. Variables with the same adjacency merge into one of greater weight.
/// Degrees are upper bounds on the weight of a variable's neighbours, which count an overlap of two old elements twice.
/// </remarks>
internal sealed class QuotientGraph
{
    /// <summary>A list of variables up to this length is pruned whenever a pivot touches its owner.</summary>
    private const int ShortList = 100;

    /// <summary>A longer one waits until the pivots that touched its owner add up to this fraction of it, which bounds the cost.</summary>
    private const int PruningRatio = 4;

    private readonly Node[] _nodes;

    /// <summary>The total weight of the variable; zero once it is merged or eliminated.</summary>
    private readonly int[] _weight;

    /// <summary>Each node's two lists start at the same place in these. Neither outgrows the node's original degree.</summary>
    private readonly int[] _variables;
    private readonly int[] _elements;

    /// <summary>The variables of each element; null once it is absorbed into another.</summary>
    private readonly int[]?[] _members;

    /// <summary>The step at which a variable last belonged to the pivot's element.</summary>
    private readonly int[] _inPivot;
    private readonly int[] _front;
    private readonly int[] _firstWithHash;
    private readonly long[] _compared;
    private readonly DegreeQueue _queue;
    private int _step;
    private long _comparison;
    private int _remaining;

    public QuotientGraph(AdjacencyGraph graph, bool[] isLeftOut, int[] classOf)
    {
        var n = graph.Order;
        _nodes = new Node[n];
        _weight = new int[n];
        _variables = GC.AllocateUninitializedArray<int>(graph.Starts[n]);
        _elements = GC.AllocateUninitializedArray<int>(graph.Starts[n]);
        _members = new int[n][];
        _inPivot = new int[n];
        _front = new int[n];
        _firstWithHash = new int[n];
        _compared = new long[n];
        _queue = new DegreeQueue(n);
        for (var i = 0; i < n; i++)
        {
            ref var node = ref _nodes[i];
            node.MergedInto = i;
            if (isLeftOut[i])
                continue;

            var end = node.Start = graph.Starts[i];
            foreach (var j in graph[i])
            {
                if (!isLeftOut[j])
                    _variables[end++] = j;
            }

            node.Degree = node.VariableWeight = node.VariableCount = end - node.Start;
            node.Class = classOf[i];
            _weight[i] = 1;
            _remaining++;
        }
    }

    public bool HasCandidates => _queue.Count > 0;

    /// <summary>Lets the nodes of the next class become pivots.</summary>
    public void Admit(ReadOnlySpan<int> nodes)
    {
        for (var k = nodes.Length - 1; k >= 0; k--)
        {
            if (_weight[nodes[k]] > 0)
                _queue.Add(nodes[k], _nodes[nodes[k]].Degree);
        }
    }

    /// <summary>Eliminates a candidate of least degree, with everything merged into it, and returns it.</summary>
    public int EliminateLowest()
    {
        var pivot = _queue.TakeLowest();
        _step++;
        _remaining -= _weight[pivot];
        var front = _front.AsSpan(0, CollectNeighbours(pivot));
        MeasureOverlaps(front);
        foreach (var i in front)
            Update(i, pivot, front.Length);
        MergeEquals(front);
        FinishElement(pivot, front);
        return pivot;
    }

    /// <summary>The pivot with which a node was eliminated.</summary>
    public int Representative(int node)
    {
        while (_nodes[node].MergedInto != node)
            node = _nodes[node].MergedInto = _nodes[_nodes[node].MergedInto].MergedInto;
        return node;
    }

    private Span<int> Variables(in Node node) => new(_variables, node.Start, node.VariableCount);

    private Span<int> Elements(in Node node) => new(_elements, node.Start, node.ElementCount);

    /// <summary>Unites the pivot's variables and elements in the front, and absorbs those elements.</summary>
    private int CollectNeighbours(int pivot)
    {
        _weight[pivot] = 0;
        var count = Collect(Variables(_nodes[pivot]), 0);
        foreach (var element in Elements(_nodes[pivot]))
        {
            count = Collect(_members[element], count);
            _members[element] = null;
        }

        return count;
    }

    private int Collect(ReadOnlySpan<int> variables, int count)
    {
        foreach (var i in variables)
        {
            if (_weight[i] == 0 || _inPivot[i] == _step)
                continue;
            _inPivot[i] = _step;
            _front[count++] = i;
            _queue.Remove(i);
        }

        return count;
    }

    /// <summary>Finds, for each element that meets the front, the weight of its members outside it.</summary>
    private void MeasureOverlaps(ReadOnlySpan<int> front)
    {
        foreach (var i in front)
        {
            var weight = _weight[i];
            foreach (var e in Elements(_nodes[i]))
            {
                ref var element = ref _nodes[e];
                element.Outside = (element.MeasuredAt == _step ? element.Outside : element.Degree) - weight;
                element.MeasuredAt = _step;
            }
        }
    }

    /// <summary>Prunes a variable's lists, adds the pivot's element, and bounds its degree outside the front.</summary>
    private void Update(int i, int pivot, int frontLength)
    {
        ref var node = ref _nodes[i];
        var elements = Elements(node);
        var (kept, outside, hash) = (0, 0L, 0u);
        foreach (var e in elements)
        {
            // Aggressive absorption: an element inside the front says nothing that the new one does not.
            if (_nodes[e].Outside == 0)
                _members[e] = null;
            if (_members[e] is null)
                continue;
            elements[kept++] = e;
            outside += _nodes[e].Outside;
            hash += (uint)e;
        }

        _elements[node.Start + kept] = pivot;
        node.ElementCount = kept + 1;
        node.Credit += frontLength;
        if (node.VariableCount <= ShortList || node.Credit >= node.VariableCount / PruningRatio)
            hash += PruneVariables(ref node);

        if (kept == 0 && node.VariableCount == 0 && node.Class == _nodes[pivot].Class)
        {
            // Mass elimination: nothing but the front is adjacent, so the variable follows the pivot without fill.
            node.MergedInto = pivot;
            _remaining -= _weight[i];
            _weight[i] = 0;
            return;
        }

        node.Degree = (int)Math.Min(node.Degree, outside + node.VariableWeight);
        node.Hash = hash;
        if (node.Credit > 0)
            return;
        ref var first = ref _firstWithHash[hash % (uint)_nodes.Length];
        node.NextWithHash = first;
        first = i + 1;
    }

    /// <summary>Drops the variables that are gone or that the pivot's element now covers. Returns a hash of the rest.</summary>
    private uint PruneVariables(ref Node node)
    {
        var variables = Variables(node);
        var (weights, inPivot, step) = (_weight, _inPivot, _step);
        var (kept, total, hash) = (0, 0, 0u);
        foreach (var j in variables)
        {
            if (inPivot[j] == step || weights[j] == 0)
                continue;
            variables[kept++] = j;
            total += weights[j];
            hash += (uint)j;
        }

        node.VariableCount = kept;
        node.VariableWeight = total;
        node.Credit = 0;
        return hash;
    }

    /// <summary>Merges variables of the front that have the same lists, comparing only those with equal hashes.</summary>
    private void MergeEquals(ReadOnlySpan<int> front)
    {
        foreach (var member in front)
        {
            ref var first = ref _firstWithHash[_nodes[member].Hash % (uint)_nodes.Length];
            for (var i = first - 1; i >= 0; i = _nodes[i].NextWithHash - 1)
            {
                if (_weight[i] > 0 && _nodes[i].NextWithHash != 0)
                    AbsorbEquals(i);
            }

            first = 0;
        }
    }

    private void AbsorbEquals(int i)
    {
        ref var node = ref _nodes[i];
        _comparison++;
        foreach (var j in Variables(node))
            _compared[j] = _comparison;
        foreach (var e in Elements(node))
            _compared[e] = _comparison;

        for (var j = node.NextWithHash - 1; j >= 0; j = _nodes[j].NextWithHash - 1)
        {
            ref var other = ref _nodes[j];
            var isAlike = _weight[j] > 0 && other.Hash == node.Hash && other.Class == node.Class
                && other.VariableCount == node.VariableCount && other.ElementCount == node.ElementCount;
            if (!isAlike || !AllCompared(Variables(other)) || !AllCompared(Elements(other)))
                continue;
            other.MergedInto = i;
            _weight[i] += _weight[j];
            _weight[j] = 0;
        }
    }

    private bool AllCompared(ReadOnlySpan<int> list)
    {
        foreach (var j in list)
        {
            if (_compared[j] != _comparison)
                return false;
        }

        return true;
    }

    /// <summary>Stores what is left of the front as the pivot's element, and queues its members with their new degrees.</summary>
    private void FinishElement(int pivot, Span<int> front)
    {
        var (kept, total) = (0, 0);
        foreach (var i in front)
        {
            if (_weight[i] == 0)
                continue;
            front[kept++] = i;
            total += _weight[i];
        }

        var members = _members[pivot] = new int[kept];
        _nodes[pivot].Degree = total;
        for (var k = 0; k < kept; k++)
        {
            var i = members[k] = front[k];
            ref var node = ref _nodes[i];
            node.Degree = Math.Min(node.Degree + total, _remaining) - _weight[i];
            if (node.Class == _nodes[pivot].Class)
                _queue.Add(i, node.Degree);
        }
    }

    private struct Node
    {
        public int Start;
        public int VariableCount;
        public int ElementCount;
        public int Class;
        public int MergedInto;

        /// <summary>For a variable the bound on its degree; for an element the weight of its members.</summary>
        public int Degree;

        /// <summary>The weight of the listed variables when they were last pruned.</summary>
        public int VariableWeight;

        /// <summary>The total length of the fronts that have held the variable since then.</summary>
        public int Credit;

        public uint Hash;

        /// <summary>A node plus one; zero ends the chain.</summary>
        public int NextWithHash;

        /// <summary>For an element, the weight of its members outside the front of step <see cref="MeasuredAt"/>.</summary>
        public int Outside;
        public int MeasuredAt;
    }
}
