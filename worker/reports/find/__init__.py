"""The weekly search of `lexnorm find`: its rows, its workbook and its summary."""
