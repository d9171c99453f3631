"""All that touches the compiler: kernels, their cache, and the types kept in vector registers."""
