"""The calls of sfinvray and sfinvraymod."""
