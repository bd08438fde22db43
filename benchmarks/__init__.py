"""Speed and growth, measured from outside against a `classfile` executable."""
