"""The markup of an XLS file."""

import io

import xlrd

from .markup import Markup, adds_text


def read_markup(content: bytes) -> dict[str, Markup]:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = [getattr(book.format_map.get(style.format_key), "format_str", "") or "" for style in book.xf_list]
    found = {}
    for sheet in book.sheets():
        markup = found[sheet.name] = Markup()
        markup.hidden_rows = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
        markup.hidden_columns = {column for column, about in sheet.colinfo_map.items() if about.hidden}
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    error = sheet.cell_value(row, column)
                    markup.errors[row, column] = xlrd.error_text_from_code.get(error, "#VALUE!")
                elif kind == xlrd.XL_CELL_NUMBER and adds_text(
                    code := codes[sheet.cell_xf_index(row, column)]
                ):
                    markup.codes[row, column] = code
    return found
