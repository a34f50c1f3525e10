"""The controller board: its serial port, protocol, settings and firmware."""
