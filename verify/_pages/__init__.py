"""Results as HTML pages, as pictures and as tables in Jupyter.

`subject`, `simplex` and `gaps` work out exactly what a picture shows. Only `canvas` and the modules that
it draws with import matplotlib, and `pictures` imports `canvas` when there is something to draw.
"""
