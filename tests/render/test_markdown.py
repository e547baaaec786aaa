"""Reports in a notebook."""

from gcrn_cli import analyze, parse
from gcrn_cli.render.document import Document, Name, Table
from gcrn_cli.render.markdown import to_markdown


def test_formulas_are_typeset_and_a_name_is_only_text():
    text = analyze(parse("0 -> S; v\nS -> 0; V*S/(K + S)", "<b>_.rxn"))._repr_markdown_()
    assert r"S &= \frac{K\,v}{V - v}" in text
    assert text.startswith("&#60;b&#62;&#95;.rxn")


def test_a_table():
    table = Table([[], ["stable"]], [[[Name("X")], ["1|2"]]])
    assert to_markdown(Document([], [table])).strip() == "|  | stable |\n| --- | --- |\n| $X$ | 1&#124;2 |"
