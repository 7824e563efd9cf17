"""The workbench: a second front end, in the browser. It has no mathematics of its own."""
