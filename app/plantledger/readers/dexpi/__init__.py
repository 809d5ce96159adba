"""P&IDs in the Proteus XML of DEXPI 1.x."""
