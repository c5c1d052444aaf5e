"""Writes tests/fixtures/workbooks with two libraries that share no code with our reader."""
import csv
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import xlsxwriter

FIXTURES = Path(__file__).parent.parent / "fixtures"
# 100 readings at 20 Hz, over midnight.
READINGS = [(datetime(2024, 4, 30, 23, 59, 58) + timedelta(seconds=n / 20), n * n / 8) for n in range(100)]

book = openpyxl.Workbook()
book.active.title = "Notes"
for row in [["Time (s)", "Peak pressure (kPa)"], [1, 40], [2, 41], [3, 42]]:
    book.active.append(row)
angles = book.create_sheet("Angles")
with open(FIXTURES / "analysis" / "angles.csv") as table:
    for row in csv.reader(table):
        angles.append([float(cell) if cell[-1:].isdigit() else cell or None for cell in row])
log = book.create_sheet("Log")
for row in [['The "big" actuator'], [], [None, "When", "Pressure (kPa)"], *([None, *row] for row in READINGS)]:
    log.append(row)
log["F300"] = "A remark, far from the table"
book.save(FIXTURES / "workbooks" / "trial.xlsx")

with xlsxwriter.Workbook(FIXTURES / "workbooks" / "forms.xlsx", {"date_1904": True}) as book:
    clock, lapse, in_ms = (book.add_format({"num_format": code}) for code in ["hh:mm:ss.000", "[h]:mm:ss.00", '0 "ms"'])
    sheets = [book.add_worksheet(name) for name in ["Clock", "Duration", "Formulas", "Pasted", "Hidden"]]
    sheets[4].hide()
    for sheet in sheets[:3]:
        sheet.write_rich_string(0, 1, "Pres", book.add_format({"bold": True}), "sure & co (kPa)")
        sheet.write(0, 0, "Time")
    for n, (moment, kpa) in enumerate(READINGS, 1):
        sheets[0].write_datetime(n, 0, moment.time(), clock)
        sheets[1].write_number(n, 0, (86398 + (n - 1) / 20) / 86400, lapse)
        sheets[2].write_formula(n, 0, "=50*(ROW()-2)", in_ms, 50 * (n - 1))
        for sheet in sheets[:3]:
            sheet.write(n, 1, kpa)
        sheets[3].write(n, 0, f"{moment:%H:%M:%S.%f}"[:12] + f" -> Pressure: {kpa} kPa")
        sheets[4].write_row(n, 0, [n / 20, 7])
