"""What all kernels are built from. Each subject keeps its own in its `kernels` folder."""
