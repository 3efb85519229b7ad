"""What a design costs, at three levels: `estimate`, `headways` (planned), `timetable` (simulated).

All three serve their on-demand trips with `pooling`.
"""
