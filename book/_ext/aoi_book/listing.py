"""The `source` directive, which shows the code of a library function."""

import ast
import inspect
import pkgutil
import textwrap

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective


def source_of(dotted_name: str) -> str:
    """The code of a function, method, property or class, without its docstring."""
    try:
        thing = pkgutil.resolve_name(dotted_name)
    except (ImportError, AttributeError) as error:
        raise ValueError(f"cannot show the source of {dotted_name!r}: {error}") from error
    for wrapped in ("fget", "func", "py_func"):  # property, cached_property, numba
        thing = getattr(thing, wrapped, thing)
    code = textwrap.dedent(inspect.getsource(thing))
    lines, definition = code.splitlines(), ast.parse(code).body[0]
    if isinstance(definition, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(definition):
        del lines[definition.body[0].lineno - 1 : definition.body[0].end_lineno]
    return "\n".join(lines)


class Source(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        try:
            code = source_of(self.arguments[0])
        except ValueError as error:
            raise self.error(str(error)) from error
        listing = nodes.literal_block(code, code, language="python")
        self.set_source_info(listing)
        where = nodes.paragraph("", "", nodes.literal(text=self.arguments[0]))
        return [nodes.container("", where, listing, classes=["library-source"])]


def setup(app: Sphinx) -> None:
    app.add_directive("source", Source)
