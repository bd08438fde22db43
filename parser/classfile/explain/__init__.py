"""What a class means, in words and Markdown. Nothing here knows LSP."""
