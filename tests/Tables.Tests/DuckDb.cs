using DuckDB.NET.Data;

namespace Gaia.Xm.TestSupport;

/// <summary>An independent reader and writer of Parquet.</summary>
internal static class DuckDb
{
    public static List<object[]> Query(string sql)
    {
        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = $"SET autoinstall_known_extensions = false; {sql}";
        using var reader = command.ExecuteReader();
        var rows = new List<object[]>();
        do
        {
            while (reader.Read())
            {
                rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
            }
        }
        while (reader.NextResult());

        return rows;
    }
}
