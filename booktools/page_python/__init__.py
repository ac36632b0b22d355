"""Python in the page. See docs/python-in-the-page.md.

``carriers`` fetches Pyodide and the editor, ``files`` adds them to the site, and ``worker`` holds
what runs inside Pyodide.
"""
