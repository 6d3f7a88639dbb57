from .breaks import Break as Break
from .function import Function as Function, bind as bind
from .parsing import Formula as Formula, parse_formula as parse_formula
from .table import Table as Table, parse_table as parse_table
from .tokens import FormulaError as FormulaError
