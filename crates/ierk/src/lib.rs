//! Verify and design energy-stable IMEX Runge-Kutta methods in exact arithmetic.
