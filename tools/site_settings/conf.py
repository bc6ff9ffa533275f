"""Sphinx's settings for the site. tools/build_site.py gathers the pages and calls Sphinx."""

project = html_title = "qteach"
copyright = "The qteach developers"
# The second extension copies MathJax into the site, so that formulas show without a network.
extensions = ["myst_nb", "sphinx-mathjax-offline"]
nitpicky = True

# Notebooks appear as they are stored. A widget needs a kernel, so its picture is shown instead.
nb_execution_mode = "off"
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"

# Markdown as JupyterLab and GitHub read it.
myst_enable_extensions = ["amsmath", "dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

html_theme = "furo"
html_theme_options = {
    "announcement": "Here each slider is a picture. To move it, open the book in JupyterLab."
}
html_static_path = ["static"]
html_css_files = ["book.css"]
html_copy_source = html_use_index = False
