"""The manual. It loads nothing from the network: formulas become MathML when it is built."""

import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import bures

project = "bures"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_param = False  # It would repeat a shared description for each argument.
napoleon_attr_annotations = False
sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "examples",
    "filename_pattern": ".",
    "nested_sections": False,
    "within_subsection_order": "FileNameSortKey",
    "abort_on_example_error": True,
    "run_stale_examples": True,
    "download_all_examples": False,
    "write_computation_times": False,
}
html_theme = "furo"
html_title = "bures"
html_static_path = ["static"]
html_css_files = ["code.css"]
html_show_copyright = False
html_math_renderer = "mathml"


def _write_math(writer, node):
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def _start_with_readme(app, name, source):
    """Its links are relative to the folder above this one."""
    if name == "index":
        readme = (Path(app.srcdir).parent / "README.md").read_text(encoding="utf-8")
        readme = re.sub(r"\]\((?!https?:|#)", "](../", readme).replace("](../docs/", "](")
        source[0] = f"{readme}\n{source[0]}"


def _link_to_tables(app, name, source):
    """The stored tables are not pages of the site, so it offers their CSV files."""
    source[0] = re.sub(r"(\]\(\.\./results/[^)]*)\.md\)", r"\1.csv)", source[0])


def _hide_constructors(app, what, name, obj, options, signature, returned):
    """Results and the base of the symmetries are not made by users."""
    is_hidden = what == "class" and (issubclass(obj, bures.Solution) or obj is bures.Symmetry)
    return ("", None) if is_hidden else None


def setup(app):
    app.connect("autodoc-process-signature", _hide_constructors)
    app.connect("source-read", _start_with_readme)
    app.connect("source-read", _link_to_tables)
    app.add_html_math_renderer("mathml", (_write_math, None), (_write_math, None))
