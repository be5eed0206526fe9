"""Small files of each format, and short views of what is read from them."""

import io
import zipfile

import openpyxl
import pyarrow as pa


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(content := io.BytesIO())
    return content.getvalue()


def column(records, name):
    return pa.concat_tables(records.tables())[name].to_pylist()


def listed(records):
    return [(each.part, each.count, each.place) for each in records.omissions if not each.matters]


def warned(records):
    return [(each.part, each.count, each.place) for each in records.omissions if each.matters]
