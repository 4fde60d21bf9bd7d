"""Sources of path gains, at a low rate, and the randomness behind them."""
