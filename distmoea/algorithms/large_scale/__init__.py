"""Methods for problems with many variables and dense optima."""
