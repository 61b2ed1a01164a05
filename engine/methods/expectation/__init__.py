"""The methods that compute an expected value directly, and the sums over the slots behind them."""
