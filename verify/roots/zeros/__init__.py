"""The zeros of one analytic function in one rectangle: counted along its contour, then located and enclosed."""
