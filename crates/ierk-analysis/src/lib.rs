//! Order, energy stability and admissible ranges of IMEX Runge-Kutta methods.
