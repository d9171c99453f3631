"""The two ways from picks to points, with the fit that both start from and the report."""
