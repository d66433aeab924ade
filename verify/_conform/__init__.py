"""Testing existing code against a method. Nothing is imported here, so that the function's process starts quickly."""
