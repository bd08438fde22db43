"""The requests about assembly text: a `.bytecode` file, or a class's `?view=assembly`."""
