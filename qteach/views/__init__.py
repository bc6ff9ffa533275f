"""Figures and widgets: the only layer that imports matplotlib or ipywidgets."""
