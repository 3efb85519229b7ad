"""A day of service on one clock: on-demand vehicles in `pooling`, and buses in `timetable`."""
