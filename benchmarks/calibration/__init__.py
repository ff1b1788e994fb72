"""How often each claim gets a wrong verdict, and how often the right one. Run by `make calibrate`."""
