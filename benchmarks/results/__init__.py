"""The comparisons behind docs/results.md. Each study yields Markdown."""
