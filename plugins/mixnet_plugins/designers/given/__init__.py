"""The designer `given`. Each source of lines is a module that returns a list of `Listing`."""
