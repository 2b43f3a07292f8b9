using Gaia.Xm.Cli.Tests.Surveys;

namespace Gaia.Xm.Cli.Tests.Library;

public class PythonExampleTests
{
    [FactNeeding("python:astropy", "python:matplotlib")]
    public void An_astropy_table_becomes_the_light_curve_of_its_best_observed_star()
    {
        using var scratch = new Scratch();
        var camera = new Camera().Field(3, 30).Observe(copiesOf: (star, visit) => star == 4 || visit > 2 ? 1 : 0);

        string said =
            Example("light_curve.py", scratch.Write("d.csv", camera.Csv(",filter,magerr", ",g,0.03")), scratch["curve.png"]);

        Assert.Contains("Plotted 14 detections", said);
        Assert.Equal("PNG"u8, File.ReadAllBytes(scratch["curve.png"]).AsSpan(1, 3));
    }

    [FactNeeding("python:astropy")]
    public void Following_the_changes_leaves_the_sources()
    {
        using var scratch = new Scratch();
        var camera = new Camera().Field(3, 30).Observe();
        string late = scratch.Write("late.csv", camera.Csv(wanted: mjd => mjd > 58800));
        Xm.Do("run", late, "--out", scratch["out"], "--work", scratch["work"], "--no-report");
        Xm.Do("ingest", scratch["work"], scratch.Write("early.csv", camera.Csv(wanted: mjd => mjd <= 58800)));
        Xm.Do("work", scratch["work"], "--until-idle");

        string said = Example("follow_changes.py", scratch["work"]);

        Assert.Contains("retired", said);
        Assert.EndsWith("(9 sources)", said.TrimEnd());
    }

    private static string Example(string name, params string[] arguments) => Shell.Python(
        """
        import os, runpy, sys
        os.environ.update(PATH=sys.argv[1] + os.pathsep + os.environ["PATH"], MPLBACKEND="Agg")
        sys.argv = sys.argv[2:]
        runpy.run_path(sys.argv[0], run_name="__main__")
        """,
        [AppContext.BaseDirectory, Repository.PathOf($"examples/python/{name}"), .. arguments]);
}
