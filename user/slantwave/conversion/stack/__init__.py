"""The stack of P-S traces at their conversion points, and the search for its dips."""
