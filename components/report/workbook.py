"""The report's tables as an Excel workbook. Numbers are numbers, and text is never a formula."""

import io
import re

from components.report.sheets import report_sheets
from components.widgets.sheet import CHANCE, NOTHING, Number
from services.language import tr
from services.output.report import Report

_FORMATS = {",.0f": "#,##0", ".0f": "0", ".0%": "0%", ".1%": "0.0%", ",.2f": "#,##0.00"}
# A cell holds the whole figure, and shows it as the screen does.
_FORMATS[CHANCE] = '[<0.01]"<1%";[>0.99]">99%";0%'
_LONGEST_NAME = 31  # Excel's limit for a sheet.
_HEADER_ROW = 2


def report_workbook(report: Report) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        formats = {form: book.add_format({"num_format": pattern}) for form, pattern in _FORMATS.items()}
        bold = book.add_format({"bold": True})
        heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        for sheet in report_sheets(report).values():
            page = book.add_worksheet(re.sub(r"[\[\]:*?/\\]", "", sheet.title)[:_LONGEST_NAME])
            page.write_string(0, 0, sheet.title, bold)
            if report.risk_analysis.advice.simulated:
                page.write_string(1, 0, tr("Simulated tows"))
            for column, name in enumerate(sheet.header):
                page.write_string(_HEADER_ROW, column, name, heading)
            for row, cells in enumerate(sheet.rows, start=_HEADER_ROW + 1):
                for column, cell in enumerate(cells):
                    if not isinstance(cell, Number):
                        page.write_string(row, column, cell)
                    elif cell.value is not None:
                        page.write_number(row, column, cell.value, formats.get(cell.form))
                    elif cell.text != NOTHING:
                        page.write_string(row, column, cell.text)
            page.set_column(0, 0, min(max(len(cells[0]) for cells in [sheet.header, *sheet.rows]) + 2, 60))
            page.set_column(1, len(sheet.header) - 1, 16 if len(sheet.header) > 2 else 40)
            page.freeze_panes(_HEADER_ROW + 1, 1)
    return file.getvalue()
