"""Design networks of fixed bus lines and on-demand ridepooling."""
