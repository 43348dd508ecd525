//! A simulated modem, SIM and network.
