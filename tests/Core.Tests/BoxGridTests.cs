namespace Gaia.Xm.Core.Tests;

public sealed class BoxGridTests
{
    [Fact]
    public void Every_overlapping_box_is_found_once()
    {
        var (random, grid) = (new Random(1), new BoxGrid());
        double Place() => 60 * random.NextDouble() - 30;
        PlaneBox Draw() => PlaneBox.Around(Place(), Place(), Math.Pow(10, 3.5 * random.NextDouble() - 2));
        foreach (int count in new[] { 400, 5, 60 })
        {
            var boxes = new List<PlaneBox>();
            grid.Reset(2, count / 8);
            while (boxes.Count < count)
            {
                boxes.Add(Draw());
                grid.Add(boxes.Count - 1, boxes[^1]);
                var query = Draw();

                var expected = boxes.Index()
                    .Where(box => Math.Max(box.Item.MinX, query.MinX) <= Math.Min(box.Item.MaxX, query.MaxX)
                    && Math.Max(box.Item.MinY, query.MinY) <= Math.Min(box.Item.MaxY, query.MaxY));
                Assert.Equal(expected.Select(box => box.Index), grid.Overlapping(query).ToArray().Order());
            }
        }
    }
}
