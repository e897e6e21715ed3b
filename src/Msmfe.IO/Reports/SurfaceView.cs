using Msmfe.Core.Mesh;
using Msmfe.Core.Parallel;
using Msmfe.IO.ResultFiles;

namespace Msmfe.IO.Reports;

/// <summary>A shaded 3D view of a body's surface. Each rank draws its own cells' faces, and reductions compose them.</summary>
internal sealed class SurfaceView : Picture
{
    private const int MostHeight = 480;

    private readonly DrawnShape _shape;
    private readonly Camera _camera;
    private readonly string _name;

    // The corners of the projected body's box, and the pixels to a unit of length.
    private readonly Vec3 _low;
    private readonly Vec3 _high;
    private readonly double _scale;

    private readonly long[] _keys;
    private readonly double[] _lights;

    /// <summary>Collective.</summary>
    public SurfaceView(DrawnBody body, DrawnShape shape, Camera camera, int mostWidth, string name)
        : base(body)
    {
        _shape = shape;
        _camera = camera;
        _name = name;
        List<Face> faces = FrontFaces();
        (_low, _high) = Bounds(faces);
        _scale = Math.Min(mostWidth / (_high.X - _low.X), MostHeight / (_high.Y - _low.Y));
        Width = Math.Max(1, (int)Math.Round(_scale * (_high.X - _low.X)));
        Height = Math.Max(1, (int)Math.Round(_scale * (_high.Y - _low.Y)));
        var buffer = new DepthBuffer(Width, Height);
        foreach (Face face in faces)
        {
            Vec3 first = OnScreen(face.A);
            Vec3 third = OnScreen(face.C);
            buffer.Draw(first, OnScreen(face.B), third, face.Number, face.Seen, face.Light);
            buffer.Draw(first, third, OnScreen(face.D), face.Number, face.Seen, face.Light);
        }

        _keys = [.. buffer.Keys];
        body.World.AllReduce(_keys, Reduction.Max);
        long[] numbers = buffer.Keys;
        for (int pixel = 0; pixel < _keys.Length; pixel++)
        {
            buffer.Faces[pixel] = buffer.Keys[pixel] == _keys[pixel] ? buffer.Faces[pixel] : -1;
            numbers[pixel] = DepthBuffer.FaceNumber(_keys[pixel]);
        }

        Cover(numbers, buffer.Faces);
        _lights = new double[RunStarts.Length];
        for (int run = 0; run < _lights.Length; run++)
        {
            _lights[run] = buffer.Faces[RunStarts[run]] < 0 ? 0 : buffer.Lights[RunStarts[run]];
        }

        body.World.AllReduce(_lights, Reduction.Sum);
    }

    /// <summary>The box's ranges, and the axes that are not to scale.</summary>
    public static string Describe(DrawnBody body, DrawnShape shape)
    {
        var ranges = new List<string>();
        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<double> nodes = body.Grid[axis].Nodes;
            string scale = shape.IsToScale(axis) ? "" : " (not to scale)";
            ranges.Add($"{"xyz"[axis]} from {Numbers.Real(nodes[0], 7)} to {Numbers.Real(nodes[^1], 7)}{scale}");
        }

        return $"The lines are the grid's box at rest: {string.Join(", ", ranges)}.";
    }

    public override byte[] Overlay()
    {
        float[] depths = new float[_keys.Length];
        double deepest = (_high.Z - _low.Z) * _scale;
        for (int pixel = 0; pixel < depths.Length; pixel++)
        {
            depths[pixel] = _keys[pixel] == 0 ? float.NaN : (float)(DepthBuffer.Nearness(_keys[pixel]) * deepest);
        }

        byte[] lights = new byte[_keys.Length];
        for (int run = 0; run < _lights.Length; run++)
        {
            lights.AsSpan(RunStarts[run], RunLengths[run]).Fill((byte)_lights[run]);
        }

        return Shading.Overlay(depths, lights, Width);
    }

    public override void AddFigure(Html html, string shows, Action<string> addImage)
    {
        html.Add($"<figure><div class=\"frame\" style=\"width:{Width / 10.4:0.##}cqw;height:{Height / 10.4:0.##}cqw\">");
        AddEdges(html, inFront: false);
        addImage($"{shows}, {_name}");
        AddEdges(html, inFront: true);
        html.AddMarkup("</div><figcaption><svg class=\"axes\" viewBox=\"-32 -32 64 54\">");
        for (int axis = 0; axis < 3; axis++)
        {
            Vec3 along = _camera.Project(Vec3.Along(axis, 1));
            html.Add($"<path d=\"M0 0L{18 * along.X:0.#} {-18 * along.Y:0.#}\"/>");
            html.Add($"<text x=\"{27 * along.X:0.#}\" y=\"{3 - 27 * along.Y:0.#}\" text-anchor=\"middle\">{"xyz"[axis]}</text>");
        }

        html.Add($"</svg>{_name}</figcaption></figure>\n");
    }

    private Vec3 BoxCorner(int corner) => _camera.Project(
        new Vec3((corner & 1) * _shape.Size.X, ((corner >> 1) & 1) * _shape.Size.Y, (corner >> 2) * _shape.Size.Z));

    private Vec3 OnScreen(Vec3 projected) =>
        new(_scale * (projected.X - _low.X), _scale * (_high.Y - projected.Y), (projected.Z - _low.Z) / (_high.Z - _low.Z));

    // The box's edges that meet its nearest corner are in front of the body, and the others behind it or beside it.
    private void AddEdges(Html html, bool inFront)
    {
        Vec3 toward = _camera.Toward;
        int nearest = (toward.X > 0 ? 1 : 0) + (toward.Y > 0 ? 2 : 0) + (toward.Z > 0 ? 4 : 0);
        html.Add($"<svg viewBox=\"0 0 {Width} {Height}\"><path d=\"");
        for (int corner = 0; corner < 8; corner++)
        {
            for (int bit = 1; bit < 8; bit *= 2)
            {
                if ((corner & bit) == 0 && inFront == (corner == nearest || corner + bit == nearest))
                {
                    Vec3 from = OnScreen(BoxCorner(corner));
                    Vec3 to = OnScreen(BoxCorner(corner + bit));
                    html.Add($"M{from.X:0.#} {from.Y:0.#}L{to.X:0.#} {to.Y:0.#}");
                }
            }
        }

        html.AddMarkup("\"/></svg>");
    }

    private List<Face> FrontFaces()
    {
        // Cells come layer by layer, so two planes of vertices hold all that their faces share.
        CellBox owned = Body.Cells.Block.Owned;
        var planes = new CellBox(owned.Start.With(2, 0), (owned.End + new Index3(1, 1, 0)).With(2, 2));
        var known = new Vec3[planes.Count];
        int[] knownPlane = new int[planes.Count];
        Vec3 Projected(Index3 vertex)
        {
            int slot = planes.Offset(vertex.With(2, vertex.Z & 1));
            if (knownPlane[slot] != vertex.Z + 1)
            {
                knownPlane[slot] = vertex.Z + 1;
                known[slot] = _camera.Project(_shape.Vertex(vertex));
            }

            return known[slot];
        }

        var faces = new List<Face>();
        var inner = new CellBox(new Index3(1, 1, 1), Body.Grid.Cells - new Index3(1, 1, 1));
        foreach ((Index3 cell, int place, int entry) in Body.Cells.Owned)
        {
            if (!Body.Cells.IsOnSurface(place) && inner.Contains(cell))
            {
                continue;
            }

            for (var side = Side.XMinus; side <= Side.ZPlus; side++)
            {
                int axis = side.Axis();
                if (Body.EntryOf(cell.Step(axis, side.Sign())) >= 0)
                {
                    continue;
                }

                // Anticlockwise, as seen from outside.
                int first = (axis + (side.IsUpper() ? 1 : 2)) % 3;
                int second = 3 - axis - first;
                Index3 corner = cell.Step(axis, side.IsUpper() ? 1 : 0);
                Vec3 a = Projected(corner);
                Vec3 b = Projected(corner.Step(first, 1));
                Vec3 c = Projected(corner.Step(first, 1).Step(second, 1));
                Vec3 d = Projected(corner.Step(second, 1));
                if ((b - a).Cross(c - a).Z > 0 || (c - a).Cross(d - a).Z > 0)
                {
                    byte light = Shading.Light(Smoothed((c - a).Cross(d - b), cell, side), _camera.Toward.Z > 0);
                    faces.Add(new Face(a, b, c, d, 1 + 6 * Body.NumberOf(cell) + (int)side, SeenAt(entry, (int)side), light));
                }
            }
        }

        return faces;
    }

    // Voxels are steps in a smooth surface. Its normal points away from the solid neighbours, and shows the shape far better.
    private Vec3 Smoothed(Vec3 normal, Index3 cell, Side side)
    {
        Vec3 unit = normal.Length > 0 ? 1 / normal.Length * normal : default;
        Index3 last = Body.Grid.Cells - new Index3(1, 1, 1);
        if (cell[side.Axis()] == (side.IsUpper() ? last[side.Axis()] : 0))
        {
            return unit;
        }

        // Beyond the grid, the body goes on as it is at the side.
        Block block = Body.Cells.Block;
        int[] entries = Body.Cells.EntryAt;
        int place = block.Padded.Offset(cell);
        int Stride(int axis, int step) => (uint)(cell[axis] + step) <= last[axis] ? step * block.Strides[axis] : 0;
        Index3 away = default;
        for (int k = -1; k <= 1; k++)
        {
            for (int j = -1; j <= 1; j++)
            {
                int row = place + Stride(2, k) + Stride(1, j);
                int before = entries[row + Stride(0, -1)] >= 0 ? 1 : 0;
                int after = entries[row + Stride(0, 1)] >= 0 ? 1 : 0;
                int solid = before + after + (entries[row] >= 0 ? 1 : 0);
                away -= new Index3(after - before, j * solid, k * solid);
            }
        }

        Vec3 blend = unit + 0.3 * _camera.Project(new Vec3(away.X, away.Y, away.Z));
        return blend.Length > 1e-3 ? 1 / blend.Length * blend : unit;
    }

    private (Vec3 Low, Vec3 High) Bounds(List<Face> faces)
    {
        Vec3 low = default;
        Vec3 high = default;
        void Include(Vec3 point)
        {
            low = new Vec3(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y), Math.Min(low.Z, point.Z));
            high = new Vec3(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y), Math.Max(high.Z, point.Z));
        }

        for (int corner = 0; corner < 8; corner++)
        {
            Include(BoxCorner(corner));
        }

        foreach (Face face in faces)
        {
            Include(face.A);
            Include(face.B);
            Include(face.C);
            Include(face.D);
        }

        Span<double> reach = [-low.X, -low.Y, -low.Z, high.X, high.Y, high.Z];
        Body.World.AllReduce(reach, Reduction.Max);
        return (new Vec3(-reach[0], -reach[1], -reach[2]), new Vec3(reach[3], reach[4], reach[5]));
    }

    // Its corners are in the camera's axes.
    private sealed record Face(Vec3 A, Vec3 B, Vec3 C, Vec3 D, long Number, long Seen, byte Light);
}
