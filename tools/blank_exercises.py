"""Turn the source of a solutions notebook into the source of its exercises.

What lies between `### BEGIN SOLUTION` and `### END SOLUTION` goes. In a function it leaves `...`;
at the top of a cell it leaves `name = ...` for each name that the rest of the cell uses. In
Markdown the marks stand inside `<!-- -->`, and nothing is left. What lies between
`<!-- EXERCISES ONLY` and `-->` is hidden in the solutions and shown in the exercises.
"""

import ast
import re

CODE = re.compile(r"^( *)### BEGIN SOLUTION\n(.*?)^ *### END SOLUTION\n", re.M | re.S)
PROSE = re.compile(
    r"^# <!-- ### BEGIN SOLUTION -->\n.*?^# <!-- ### END SOLUTION -->\n", re.M | re.S
)
EXERCISES_ONLY = re.compile(r"^# <!-- EXERCISES ONLY\n(.*?)^# -->\n", re.M | re.S)


def blank(solutions: str) -> str:
    cells = [_blank_cell(cell) for cell in re.split(r"^(?=# %%)", solutions, flags=re.M)]
    text = "".join(cell for cell in cells if cell.partition("\n")[2].strip("#\n "))
    if "SOLUTION" in text:
        raise ValueError("A BEGIN SOLUTION or END SOLUTION has no partner, or is misspelt.")
    return re.sub(r"^(# # )Solutions", r"\1Exercises", text, count=1, flags=re.M).rstrip() + "\n"


def _blank_cell(cell: str) -> str:
    cell = EXERCISES_ONLY.sub(r"\1", PROSE.sub("", cell))
    return CODE.sub(_placeholder, cell)


def _placeholder(block: re.Match[str]) -> str:
    indent, code = block.groups()
    if indent:
        return f"{indent}...  # your code here\n"
    rest = ast.parse(block.string[block.end() :])
    used = {node.id for node in ast.walk(rest) if isinstance(node, ast.Name)}
    stores = [n for n in ast.walk(ast.parse(code)) if isinstance(getattr(n, "ctx", 0), ast.Store)]
    names = dict.fromkeys(n.id for n in stores if isinstance(n, ast.Name) and n.id in used)
    return "".join(f"{name} = ...\n" for name in names)
