namespace Weighvane.Data.Formats.Excel;

/// <summary>Reads a workbook's bytes through for what ExcelDataReader does not tell: wrong checksums, and cells with errors.</summary>
internal static class WorkbookScan
{
    /// <summary>Also refuses another kind of document.</summary>
    public static long ErrorCells(FileStream file, UnpackBudget budget) =>
        ArchiveIndex.IsZip(Intake.Head(file, Intake.HeadBytes)) ? InXlsx(file, budget) : InXls(file);

    private static long InXlsx(FileStream file, UnpackBudget budget)
    {
        using var parts = new ArchiveIndex(file);
        if (!parts.Names.Contains("xl/workbook.xml", StringComparer.OrdinalIgnoreCase))
        {
            throw Refuse.OtherContent(
                "The file is a document, or a spreadsheet of another kind than .xlsx and .xls. Save the table as .xlsx or CSV.",
                RefusalKind.UnknownFormat
            );
        }

        InputLimits.Check(
            parts.Bytes,
            InputLimits.WorkbookBytes,
            "bytes in the workbook once unpacked",
            "Save the sheet as CSV."
        );
        budget.Spend((long)parts.Bytes);
        long errors = 0;
        foreach (string name in parts.Names.Where(name => name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)))
        {
            byte[] xml = parts.Read(name, InputLimits.WorkbookBytes)!;
            errors += name.Contains("/worksheets/", StringComparison.Ordinal) ? xml.AsSpan().Count(" t=\"e\""u8) : 0;
        }

        return errors;
    }

    /// <summary>A record is its kind, its length, the cell's row, column and style, and then the value.</summary>
    private static long InXls(FileStream file)
    {
        const int ValueOffset = 10;
        InputLimits.Check(file.Length, InputLimits.XlsBytes, "bytes in the .xls workbook", "Save it as .xlsx or CSV.");
        byte[] bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        long errors = 0;
        for (int at = 0; at + ValueOffset < bytes.Length; at++)
        {
            var record = bytes.AsSpan(at);
            bool isConstant = record is [0x05, 0x02, 8, 0, ..] && record[ValueOffset..] is [_, 1, ..];
            bool isFormula = record is [0x06, 0x00, ..] && record[ValueOffset..] is [2, 0, _, 0, _, _, 0xff, 0xff, ..];
            errors += isConstant || isFormula ? 1 : 0;
        }

        return errors;
    }
}
