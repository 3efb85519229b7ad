"""What each kind of plugin is asked, and what it answers."""
