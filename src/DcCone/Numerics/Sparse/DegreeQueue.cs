namespace DcCone.Numerics;

/// <summary>Nodes in doubly linked lists by degree. Among equals the latest comes first, which keeps an elimination local.</summary>
internal sealed class DegreeQueue(int order)
{
    // Links hold a node plus one, and a degree plus one, so that zero means none.
    private readonly int[] _first = new int[order + 1];
    private readonly int[] _next = new int[order + 1];
    private readonly int[] _previous = new int[order + 1];
    private readonly int[] _degree = new int[order + 1];
    private int _lowest;

    public int Count { get; private set; }

    public void Add(int node, int degree)
    {
        var link = node + 1;
        _degree[link] = degree + 1;
        _previous[link] = 0;
        _next[link] = _first[degree];
        _previous[_first[degree]] = link;
        _first[degree] = link;
        _lowest = Math.Min(_lowest, degree);
        Count++;
    }

    /// <summary>Does nothing if the node is not queued.</summary>
    public void Remove(int node)
    {
        var link = node + 1;
        if (_degree[link] == 0)
            return;

        if (_previous[link] == 0)
            _first[_degree[link] - 1] = _next[link];
        else
            _next[_previous[link]] = _next[link];
        _previous[_next[link]] = _previous[link];
        _degree[link] = 0;
        Count--;
    }

    public int TakeLowest()
    {
        while (_first[_lowest] == 0)
            _lowest++;
        var node = _first[_lowest] - 1;
        Remove(node);
        return node;
    }
}
