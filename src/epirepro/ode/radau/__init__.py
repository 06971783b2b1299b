"""The compiled solver: collocation at five Radau points, of order 9 (Hairer and Wanner 1996, IV.5 and IV.8)."""
