"""Reports: single HTML files that work offline. The same result gives the same bytes."""

from mixnet.pages.designs import comparison_page, run_page
from mixnet.pages.sweep import sweep_page

REPORT_FILE = "report.html"

__all__ = ["REPORT_FILE", "comparison_page", "run_page", "sweep_page"]
