"""The built-in plugins, one subpackage per kind. They use the public API alone."""
