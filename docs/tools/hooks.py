"""What MkDocs needs to show pages that are written to be read as they lie."""

import re

from latex2mathml.converter import convert

MATH = re.compile(r"^```math\n(.*?)^```", re.MULTILINE | re.DOTALL)
NAMED_FILE = re.compile(r"^```(\w+) file=(\S+)", re.MULTILINE)


def on_page_markdown(markdown, **_):
    """Formulas become MathML, which a browser draws with no script."""

    def formulas(block):
        lines = (
            block[1].replace("\\begin{gathered}", "").replace("\\end{gathered}", "").split("\\\\")
        )
        mathml = "".join(convert(line, display="block") for line in lines)
        return f'<div class="formulas">{mathml}</div>'

    return NAMED_FILE.sub(r'```\1 title="\2"', MATH.sub(formulas, markdown))
