"""Writes the rows of `SALES` in other_programs.rs, once for each date system."""

from datetime import date, datetime, time

import openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

for name, epoch in [("1900.xlsx", CALENDAR_WINDOWS_1900), ("1904.xlsx", CALENDAR_MAC_1904)]:
    for iso_dates in [False, True]:
        workbook = openpyxl.Workbook(iso_dates=iso_dates)
        workbook.epoch = epoch
        sheet = workbook.active
        sheet.append(["Sales in March"])
        sheet.append([])
        sheet.append(["Zip", "Day", "At", "Slot", "Price", "Paid", "Tags[~]"])
        sheet.append([90210, date(2024, 3, 5), datetime(2024, 3, 5, 10, 30), time(10, 30), 12.5, True, "a~b"])
        sheet.append(["x", date(1999, 12, 31), datetime(2024, 3, 6), time(23, 59, 59), 3, False])
        sheet.append(["=1/0", date(2024, 3, 5), datetime(2024, 3, 6), time(1), 1, True])
        workbook.save(("iso-" if iso_dates else "") + name)
