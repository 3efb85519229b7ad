"""One search for each objective of the classic benchmark: passenger, operator and front."""
